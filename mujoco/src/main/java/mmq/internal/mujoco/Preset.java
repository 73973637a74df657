package mmq.internal.mujoco;

import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.annotation.Const;
import org.bytedeco.javacpp.annotation.MemberGetter;
import org.bytedeco.javacpp.annotation.Name;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.Platform;

/**
 * The part of MuJoCo that mmq uses, from which JavaCPP generates the JNI bridge. Names are those of
 * MuJoCo's headers and of simulation.h. Nothing here checks a length or an index.
 */
@Platform(include = "simulation.h", library = "jnimujoco")
final class Preset {
  private Preset() {}

  @Name("mjModel")
  static final class MjModel extends Pointer {
    @MemberGetter
    native int nq();

    @MemberGetter
    native int nv();

    @MemberGetter
    native int nu();

    @MemberGetter
    native int nactuator();

    @MemberGetter
    native int nbody();

    @MemberGetter
    native int ngeom();

    @MemberGetter
    native double qpos0(int i);

    @MemberGetter
    native int jnt_qposadr(int i);

    @MemberGetter
    native int jnt_dofadr(int i);

    @MemberGetter
    native int jnt_bodyid(int i);

    @MemberGetter
    native int actuator_trnid(int i);

    @MemberGetter
    native int actuator_ctrladr(int i);

    @MemberGetter
    native int geom_bodyid(int i);

    @MemberGetter
    native double geom_size(int i);
  }

  @Name("mjData")
  static final class MjData extends Pointer {
    @MemberGetter
    native double geom_xpos(int i);

    @MemberGetter
    native double geom_xmat(int i);

    @MemberGetter
    native double qfrc_actuator(int i);
  }

  @MemberGetter
  static native int mjOBJ_JOINT();

  static native String mj_versionString();

  static native int mj_name2id(MjModel m, int type, String name);

  static native void mj_deleteModel(MjModel m);

  static native void mj_deleteData(MjData d);

  @Namespace("mmq")
  static native void installLogHandler();

  @Namespace("mmq")
  static native MjModel compile(String xml, int arenaBytes);

  @Namespace("mmq")
  static native MjData makeData(MjModel m);

  @Namespace("mmq")
  static native void reset(
      MjModel m, MjData d, @Const double[] qpos, @Const double[] qvel, double[] state);

  @Namespace("mmq")
  static native void step(MjModel m, MjData d, @Const double[] ctrl, int times, double[] state);

  @Namespace("mmq")
  static native void contactForces(MjModel m, MjData d, double[] forces);

  @Namespace("mmq")
  static native void kinematics(MjModel m, MjData d);
}
