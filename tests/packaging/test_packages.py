"""Each way to install partc gives one that compiles the ellipse, away from the checkout."""

import fcntl
import os
import re
import shutil
import subprocess
import tarfile

import pytest

from harness import CONTROLS, PARTC, ROOT, SAMPLES, partc

ELLIPSE = SAMPLES / "ellipse-nose.part"
# The builds share their objects, and only those of the packages are optimised.
ENVIRONMENT = {**os.environ, "PATH": f"/usr/lib/ccache:{os.environ['PATH']}", "LC_ALL": "C.UTF-8",
               "LANGUAGE": "", "CFLAGS": "-O0", "MAKEFLAGS": f"-s -j{os.cpu_count()}"}


def shell(command, folder, status=0, text=b"", **variables):
    result = subprocess.run(["nice", "bash", "-euo", "pipefail", "-c", command], cwd=folder,
                            input=text, capture_output=True, env={**ENVIRONMENT, **variables})
    assert result.returncode == status, (result.stdout + result.stderr).decode(errors="replace")
    return result.stdout


def completions(*words):
    script = ROOT / "packaging" / "bash-completion" / "partc"
    line = " ".join(f"'{word}'" for word in words)
    return shell(f'. "{script}"; COMP_WORDS=(partc {line}); COMP_CWORD={len(words)}; set +e; '
                 f'_partc "{PARTC}" "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; '
                 'echo "${COMPREPLY[@]}"', ROOT).decode().split()


def test_bash_completion():
    assert completions("bu") == ["build"]
    assert completions("build", "-d", "hn") == ["hnc", "hnc21"]
    assert completions("post", "--fit") == ["--fit-arcs"] and completions("run", "--fit") == []
    assert completions("post", "--side", "") == ["left", "right"]
    assert completions("post", "--from", "=", "fa") == ["fanuc"]
    assert completions("build", "") == []  # which leaves the names of files to bash


@pytest.fixture
def checkout(tmp_path_factory):
    """A repository of the files as they are now. The tests take turns with it."""
    shared = tmp_path_factory.getbasetemp().parent if "PYTEST_XDIST_WORKER" in os.environ \
        else tmp_path_factory.getbasetemp()
    folder = shared / "checkout"
    with open(shared / "checkout.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            folder.mkdir()
            shell(f"git ls-files -zco --exclude-standard | tar -c --null -T - | tar -xC '{folder}'",
                  ROOT)
            shell("git init -q && git add . && git -c user.name=test -c user.email= commit -qm all",
                  folder)
        yield folder


def assert_installed(prefix):
    program = shell("bin/partc build share/partc/samples/ellipse-nose.part -d hnc", prefix)
    assert program == partc("build", ELLIPSE, "-d", "hnc").raw
    for name in ("partc/dialects/hnc.dialect", "bash-completion/completions/partc",
                 "partc/editors/freecad/partc_post.py", "doc/partc/docs/language.md"):
        assert (prefix / "share" / name).is_file()
    manual = shell("man --warnings -M share/man partc 2>&1", prefix, MANWIDTH="200").decode()
    assert "warning:" not in manual
    assert [flag for flag in re.findall(r"--[a-z-]+", partc("post", "--help").out)
            if flag not in manual] == []


@pytest.mark.heavy
def test_a_clone(checkout, tmp_path):
    shell(f"git clone -q '{checkout.as_uri()}' clone && cd clone && autoreconf -fi && "
          f"./configure --prefix='{tmp_path}/prefix' && make && make install", tmp_path)
    assert shell("git status --porcelain", tmp_path / "clone") == b""
    shutil.rmtree(tmp_path / "clone")
    assert_installed(tmp_path / "prefix")
    # A catalogue that is not built in shows that gettext is asked.
    shell("mkdir -p eo/LC_MESSAGES && msgfmt -o eo/LC_MESSAGES/partc.mo -",
          tmp_path / "prefix/share/locale",
          text=b'msgid "list the dialects"\nmsgstr "listigi"\n')
    assert b"listigi" in shell("prefix/bin/partc --help", tmp_path, LANGUAGE="eo")


@pytest.mark.heavy
def test_distcheck(checkout):
    shell("scripts/build distcheck", checkout)
    with tarfile.open(next(checkout.glob("partc-*.tar.gz"))) as tarball:
        packed = {name.partition("/")[2] for name in tarball.getnames()}
    tracked = set(shell("git ls-files", checkout).decode().splitlines())
    assert [name for name in tracked - packed if not name.startswith((".git", ".ci"))] == []


@pytest.mark.heavy
def test_the_tarball_needs_only_a_compiler(checkout, tmp_path):
    shell("scripts/build dist", checkout)
    for tool in ("flex", "bison", "autoconf", "automake", "aclocal", "python3"):
        (tmp_path / tool).symlink_to("/bin/false")
    shell(f"tar -xf '{checkout}'/partc-*.tar.gz && mkdir objects && cd objects && "
          f"../partc-*/configure --prefix='{tmp_path}/prefix' --without-cjson --disable-nls && "
          "make install && rm -r ../partc-*", tmp_path, PATH=f"{tmp_path}:{ENVIRONMENT['PATH']}")
    assert_installed(tmp_path / "prefix")
    assert b"without the language server" in shell("prefix/bin/partc lsp 2>&1", tmp_path, status=2)
    assert not shell("prefix/bin/partc --help", tmp_path, LANGUAGE="zh_CN").isascii()


@pytest.mark.heavy
def test_the_debian_package(checkout, tmp_path):
    package = checkout / shell("scripts/package-deb", checkout).decode().strip()
    shell(f"apt-get --simulate install '{package}' && dpkg-deb --extract '{package}' .", tmp_path)
    assert b"libcjson1" in shell(f"dpkg-deb --field '{package}' Depends", tmp_path)
    assert (tmp_path / "usr/share/locale/zh_CN/LC_MESSAGES/partc.mo").is_file()
    assert_installed(tmp_path / "usr")


@pytest.fixture
def windows(checkout, tmp_path):
    """Runs partc.exe, which lies alone in the test's folder with the samples."""
    shutil.copy(checkout / shell("scripts/package-windows", checkout).decode().strip(), tmp_path)
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    wine = {"WINEPREFIX": str(tmp_path / "wine"), "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=;winemenubuilder.exe="}
    shell("wineboot --init >/dev/null 2>&1", tmp_path, **wine)
    yield lambda line, **more: shell(f"wine partc.exe {line}", tmp_path, **wine, **more)
    shell("wineserver --wait", tmp_path, **wine)


@pytest.mark.heavy
def test_the_windows_program(windows, tmp_path):
    libraries = re.findall(rb"DLL Name: (\S+)", shell("objdump -p partc.exe", tmp_path))
    assert sorted(libraries) == [b"KERNEL32.dll", b"msvcrt.dll"]
    for control in CONTROLS:
        assert windows(f"build ellipse-nose.part -d {control}") == \
            partc("build", ELLIPSE, "-d", control).raw
    windows("check " + " ".join(path.name for path in SAMPLES.glob("*.part")))

    chinese = ELLIPSE.read_text().replace("semi-axis along Z", "椭圆的长半轴，沿着主轴方向")
    expected = partc("build", "-", "-d", "hnc", text=chinese).raw
    assert "长半轴".encode("gbk") in expected
    (tmp_path / "主程序.part").write_text('include "椭圆.part"')
    for encoding in ("gbk", "utf-16", "utf-8-sig"):
        (tmp_path / "椭圆.part").write_bytes(chinese.replace("\n", "\r\n").encode(encoding))
        windows("build 主程序.part -d hnc -o 程序.nc")
        assert (tmp_path / "程序.nc").read_bytes() == expected

    lines = b"".join(b"G1 X%d Y%d\n" % (i, i % 7) for i in range(100000))
    piped = b"M3 S1000 F500\n" + lines + b"M2\n"
    assert windows("post - -d fanuc --limit moves=1e6", text=piped) == \
        partc("post", "-", "-d", "fanuc", text=piped).raw
    assert b"<svg" in windows("plot ellipse-nose.part")
    assert "未知命令" in windows("biuld 2>&1", status=2, LANGUAGE="zh_CN").decode()

    messages = ['{"id": 1, "method": "initialize"}',
                '{"method": "textDocument/didOpen", "params": {"textDocument": '
                '{"uri": "file:///c%3A/a.part", "text": "trun"}}}',
                '{"id": 2, "method": "shutdown"}']
    answers = windows("lsp", text="".join(f"Content-Length: {len(message)}\r\n\r\n{message}"
                                          for message in messages).encode())
    assert b"did you mean 'turn'" in answers and b"\r\r" not in answers
