import subprocess
import sys
import zipfile
from importlib import metadata
from xml.etree import ElementTree

from support import ROOT, environment

WITH_OWN_STUBS = """
import sys
from mmq.v1 import environment_pb2
import mmq_client
assert ".whl" in mmq_client.__file__
assert "torch" not in sys.modules
assert environment_pb2.Tick(lanes=[1]).lanes == [1]
print(mmq_client.Client().describe_task("dg-v1").episode_length)
"""


def test_a_wheel_from_the_sdist_works_beside_a_users_own_stubs(server, stubs, tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT / "python"]
    subprocess.run(build, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {"mmq_client/py.typed", "mmq_client/_pb.pyi"} <= set(names)
    assert all(name.startswith("mmq_client") for name in names)
    env = environment(MMQ_SERVER=server, PYTHONPATH=f"{wheel}:{stubs}")
    assert subprocess.check_output([sys.executable, "-c", WITH_OWN_STUBS], env=env) == b"25\n"


def test_the_package_has_the_products_version():
    assert metadata.version("mmq-client") == ElementTree.parse(ROOT / "pom.xml").findtext(
        "{*}version"
    )
