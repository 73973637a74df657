// An agent that knows only the proto file. It steers the first value that it observes for its seat
// towards zero, which on dg-v1 is a walk to the centre.
//
//   (cd examples/node && npm install)
//   MMQ_SERVER=HOST:PORT node examples/node/agent.js
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const PROTO = new URL("../../proto/src/main/proto/mmq/v1/environment.proto", import.meta.url);
const BROKEN = [grpc.status.UNAVAILABLE, grpc.status.CANCELLED, grpc.status.INTERNAL];
const TRIES = 120;

/** One lane's action. It draws nothing at random, so a repeated tick gets the same answer. */
function policy(observation, { seat, spaces: { action } }) {
  const push = -10 * observation[seat % observation.length];
  return action.low.map((low, i) => Math.min(Math.max(push, low), action.high[i]));
}

function answer(tick, seated) {
  const size = seated.spaces.observation.low.length;
  const actions = tick.lanes.flatMap((_, row) =>
    tick.terminated[row] || tick.truncated[row]
      ? []
      : policy(tick.observations.slice(row * size, (row + 1) * size), seated),
  );
  return { tick: tick.id, actions };
}

function connect({ MMQ_SERVER, MMQ_TLS_CA, MMQ_TOKEN, MMQ_TOKEN_FILE }) {
  if (!MMQ_SERVER) throw new Error("set MMQ_SERVER to the server's HOST:PORT");
  const options = { longs: String, defaults: true, oneofs: true };
  const { mmq } = grpc.loadPackageDefinition(protoLoader.loadSync(fileURLToPath(PROTO), options));
  const credentials = MMQ_TLS_CA
    ? grpc.credentials.createSsl(readFileSync(MMQ_TLS_CA))
    : grpc.credentials.createInsecure();
  const metadata = new grpc.Metadata();
  const token = MMQ_TOKEN || (MMQ_TOKEN_FILE && readFileSync(MMQ_TOKEN_FILE, "utf8").trim());
  if (token) metadata.set("authorization", `Bearer ${token}`);
  const client = new mmq.v1.Environment(MMQ_SERVER, credentials, {
    "grpc.enable_http_proxy": 0,
    "grpc.max_reconnect_backoff_ms": 1000,
  });
  return { client, metadata };
}

/** Plays until the match ends, and returns its Finished message. */
async function play(client, metadata) {
  // The same Join takes the seat, and takes it back after a broken stream.
  const join = { seatKey: randomUUID(), learner: "node" };
  if (process.env.MMQ_SEAT) join.seat = Number(process.env.MMQ_SEAT); // Set by --program.
  for (let failures = 0; failures < TRIES; failures++) {
    const stream = client.play(metadata);
    stream.write({ join });
    let seated;
    try {
      for await (const message of stream) {
        switch (message.kind) {
          case "seated":
            seated = message.seated;
            join.matchId = seated.matchId;
            failures = 0;
            break;
          case "tick":
            stream.write({ answer: answer(message.tick, seated) });
            break;
          case "refused":
          case "aborted":
            throw new Error(`${message.kind}: ${message[message.kind].reason}`);
          case "finished":
            return message.finished;
        }
      }
    } catch (error) {
      if (!BROKEN.includes(error.code)) throw error;
    } finally {
      stream.on("error", () => {}).cancel();
    }
    await sleep(500);
  }
  throw new Error("the server does not answer");
}

try {
  const { client, metadata } = connect(process.env);
  const { latestEvaluation } = await play(client, metadata).finally(() => client.close());
  if (latestEvaluation) console.log(`return ${latestEvaluation.meanReturn.toFixed(2)}`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
