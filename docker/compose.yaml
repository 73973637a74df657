# A server and two agents, which all exit when their match ends. See docs/containers.md.
name: mmq

x-common: &common
  user: ${MMQ_USER:?run docker/prepare first}
  cap_drop: [ALL]
  security_opt: [no-new-privileges]
  secrets: [token]
  volumes: ["../runs:/runs"]
  # A shell splits FLAGS into words, which podman-compose would not do for a variable.
  entrypoint: [sh, -fc, 'exec mmq "$$@" $$FLAGS', sh]

x-agent: &agent
  <<: *common
  build: {context: .., dockerfile: docker/Dockerfile, target: agent}
  environment:
    FLAGS: ${MMQ_AGENT_FLAGS:-}
    MMQ_SERVER: server:50051
    MMQ_TOKEN_FILE: /run/secrets/token
  depends_on:
    server: {condition: service_healthy}

services:
  server:
    <<: *common
    build: {context: .., dockerfile: docker/Dockerfile, target: server}
    command: serve --host 0.0.0.0 --out ${MMQ_RUN:-compose} --continue --exit-when-done
    environment:
      FLAGS: ${MMQ_MATCH_FLAGS:---task dg-v1 --steps 80000}
      MMQ_TOKEN_FILE: /run/secrets/token
    ports: ["127.0.0.1:${MMQ_PORT:-50051}:50051"]
    # The server allows itself 20 s to close its run folder.
    stop_grace_period: 30s

  # They also wait by themselves, since Podman before 4.6 ignores the health condition.
  agent-0:
    <<: *agent
    command: agent --seat 0 --wait 120 --out ${MMQ_RUN:-compose}

  agent-1:
    <<: *agent
    command: agent --seat 1 --wait 120 --out ${MMQ_RUN:-compose}

secrets:
  token:
    file: ./token
