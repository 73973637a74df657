// The MuJoCo calls that can fail, made safe for a JVM: each throws std::runtime_error, which JavaCPP
// turns into a Java exception. Preset.java declares them.
#pragma once

#include <mujoco/mujoco.h>

#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string>

namespace mmq {

inline thread_local std::jmp_buf* escape = nullptr;
inline thread_local char lastError[sizeof(mjLogMessage::subject)];

// MuJoCo's own handler writes MUJOCO_LOG.TXT and exits the process on an error. Warnings are dropped
// here, because those that matter are also counted in mjData, where checkWarnings finds them.
inline void onLog(const mjLogMessage* message) {
  if (message->level != mjLOG_ERROR) return;
  std::snprintf(lastError, sizeof lastError, "%s", message->subject);
  // The handler must not return, and a C++ exception must not be thrown through C frames.
  if (escape) std::longjmp(*escape, 1);
  std::fprintf(stderr, "MuJoCo failed outside mmq::guarded: %s\n", lastError);
  std::abort();
}

inline void installLogHandler() { mju_setLogHandler(onLog); }

// The body must neither throw nor own anything with a destructor.
template <typename Body>
void guarded(Body body) {
  std::jmp_buf here;
  if (setjmp(here)) {
    escape = nullptr;
    throw std::runtime_error(std::string("MuJoCo failed: ") + lastError);
  }
  escape = &here;
  body();
  escape = nullptr;
}

// After a bad number MuJoCo resets the state and carries on, so only these counters tell.
inline void checkWarnings(const mjData* d) {
  for (int kind = 0; kind < mjNWARNING; kind++) {
    if (d->warning[kind].number > 0) {
      throw std::runtime_error(std::string("MuJoCo stopped: ") +
                               mju_warningText(kind, d->warning[kind].lastinfo));
    }
  }
}

inline mjModel* compile(const char* xml, int arenaBytes) {
  char error[1024] = "";
  std::unique_ptr<mjSpec, void (*)(mjSpec*)> spec(nullptr, mj_deleteSpec);
  guarded([&] { spec.reset(mj_parseXMLString(xml, nullptr, error, sizeof error)); });
  mjModel* m = nullptr;
  if (spec) guarded([&] { m = mj_compile(spec.get(), nullptr); });
  if (!m) {
    throw std::runtime_error(std::string("MuJoCo refused the model: ") +
                             (spec ? mjs_getError(spec.get()) : error));
  }
  m->narena = arenaBytes;
  return m;
}

inline mjData* makeData(const mjModel* m) {
  mjData* d = nullptr;
  guarded([&] { d = mj_makeData(m); });
  return d;
}

// A state is qpos, then qvel, then the world x of the first body.
inline void readState(const mjModel* m, const mjData* d, double* state) {
  mju_copy(state, d->qpos, m->nq);
  mju_copy(state + m->nq, d->qvel, m->nv);
  state[m->nq + m->nv] = d->xpos[3];
}

inline void reset(const mjModel* m, mjData* d, const double* qpos, const double* qvel,
                  double* state) {
  guarded([&] {
    mj_resetData(m, d);
    mju_copy(d->qpos, qpos, m->nq);
    mju_copy(d->qvel, qvel, m->nv);
    mj_kinematics(m, d);
  });
  readState(m, d, state);
}

inline void step(const mjModel* m, mjData* d, const double* ctrl, int times, double* state) {
  mju_copy(d->ctrl, ctrl, m->nu);
  for (int i = 0; i < times; i++) {
    guarded([&] { mj_step(m, d); });
    checkWarnings(d);
  }
  // mj_step checks the state that it starts from, not the one that it leaves.
  guarded([&] {
    mj_checkPos(m, d);
    mj_checkVel(m, d);
  });
  checkWarnings(d);
  readState(m, d, state);
}

inline void contactForces(const mjModel* m, mjData* d, double* forces) {
  guarded([&] { mj_rnePostConstraint(m, d); });
  mju_copy(forces, d->cfrc_ext, 6 * m->nbody);
}

inline void kinematics(const mjModel* m, mjData* d) {
  guarded([&] { mj_kinematics(m, d); });
}

}  // namespace mmq
