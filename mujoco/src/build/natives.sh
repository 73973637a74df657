#!/bin/sh
# Fills a folder of the jar with MuJoCo, its JNI bridge, two models and their licences.
# If that cannot be done, the folder gets only unavailable.txt, which the tasks show to the user.
# Maven runs this in the module's folder. PYTHON and CXX choose the tools.
set -eu

java_home=$1 classpath=$2 bundle=$3 cache=$4 required=$5
python=${PYTHON:-python3} cxx=${CXX:-c++}
requirements=src/build/requirements.txt
preset=src/main/java/mmq/internal/mujoco/Preset.java
case $(uname -s) in Darwin) suffix=dylib jni=darwin ;; *) suffix=so jni=linux ;; esac

fingerprint() { { uname -sm && cat "$@"; } | cksum | tr -c '0-9\n' -; }
wheels=wheels-$(fingerprint $requirements)
built=built-$(fingerprint $requirements $preset src/main/cpp/simulation.h src/build/natives.sh pom.xml)

give_up() {
  if [ "$required" = true ]; then
    echo "[ERROR] MuJoCo is required, but $1" >&2
    exit 1
  fi
  echo "[WARNING] Building without the MuJoCo tasks: $1" >&2
  rm -rf "$bundle"
  mkdir -p "$bundle"
  echo "$1" >"$bundle/unavailable.txt"
  exit 0
}

check_tools() {
  missing=''
  command -v "$cxx" >/dev/null || missing='a C++ compiler (g++ or clang++)'
  [ -d "$cache/$wheels" ] || "$python" -m pip --version >/dev/null 2>&1 ||
    missing="${missing:+$missing and }Python 3 with pip"
  [ -z "$missing" ] || give_up "it needs $missing"
}

# One rename, so that builds running side by side see all of an entry or none. The first one wins.
publish() { mv "$work/$1" "$cache/" 2>/dev/null || [ -d "$cache/$1" ]; }

download() {
  # Only the C library is used, so any Python may fetch the wheel that was made for this one.
  "$python" -m pip download --quiet --disable-pip-version-check --retries 2 --no-deps \
    --only-binary :all: --python-version 3.11 --requirement $requirements --dest "$work/pip" ||
    give_up "pip could not download the wheels in mujoco/$requirements"
  for wheel in "$work"/pip/*.whl; do
    "$python" -m zipfile -e "$wheel" "$work/all"
  done
  from=$work/all to=$work/$wheels
  mkdir -p "$to/bundle/licences"
  mv "$from/mujoco/include" "$to/"
  mv "$from"/mujoco/libmujoco.* "$to/bundle/libmujoco.$suffix"
  mv "$from/gymnasium/envs/mujoco/assets/half_cheetah.xml" "$to/bundle/"
  mv "$from/gymnasium/envs/mujoco/assets/ant.xml" "$to/bundle/"
  mv "$from"/mujoco-*.dist-info/licenses "$to/bundle/licences/mujoco"
  mv "$from"/gymnasium-*.dist-info/licenses "$to/bundle/licences/gymnasium"
  publish "$wheels"
}

compile() {
  cp -R "$cache/$wheels/bundle" "$work/$built"
  "$java_home/bin/java" -cp "$classpath" org.bytedeco.javacpp.tools.Builder \
    -classpath "$classpath" -nocompile -d "$work/jni" mmq.internal.mujoco.Preset \
    >"$work/log" 2>&1 || { cat "$work/log" >&2 && exit 1; }
  "$cxx" -std=c++17 -O2 -shared -fPIC -pthread -I src/main/cpp -I "$cache/$wheels/include" \
    -I "$java_home/include" -I "$java_home/include/$jni" "$work"/jni/*.cpp \
    "$work/$built/libmujoco.$suffix" -o "$work/$built/libjnimujoco.$suffix" ||
    give_up "$cxx could not compile its bridge (it needs C++17 and the JDK's jni.h)"
  echo "$built" >"$work/$built/build.txt"
  publish "$built"
}

[ "$(cat "$bundle/build.txt" 2>/dev/null)" != "$built" ] || exit 0

if [ ! -d "$cache/$built" ]; then
  check_tools
  { mkdir -p "$cache" && work=$(mktemp -d "$cache/work.XXXXXX"); } ||
    give_up "it needs a cache folder that can be written (-Dmmq.mujoco.cache=DIR)"
  trap 'rm -rf "$work"' EXIT
  trap 'exit 1' HUP INT TERM
  [ -d "$cache/$wheels" ] || download
  compile
fi
rm -rf "$bundle" "$bundle.partial"
cp -R "$cache/$built" "$bundle.partial"
mv "$bundle.partial" "$bundle"
