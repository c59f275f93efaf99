"""Finds a kernel with MPLS for a script: the host's own if it has one, and otherwise user-mode Linux.

User-mode Linux is an ordinary process. It sees the host's files read-only, has no network but what the script makes in
it, and needs no root.
"""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

SKIPPED = 77
MODULES = "ipv6 mpls_router mpls_iptunnel mpls_gso veth tun bridge"
VERDICT = "the script ended with status "
INIT = """#!/bin/sh
mount -t proc none /proc; mount -t sysfs none /sys; mount -t tmpfs none /run
mount -t devtmpfs none /dev 2>/dev/null; mkdir -p /dev/shm /run/root/lib; mount -t tmpfs none /dev/shm
ln -s /usr/lib/uml/modules /run/root/lib/modules
{exports}
cd {directory}
modprobe --dirname /run/root --all {modules} && ip link set lo up && {command} 2>&1
echo "{verdict}$?"
echo o >/proc/sysrq-trigger
sleep 60
"""


def host_has_mpls():
    return os.geteuid() == 0 and Path("/proc/sys/net/mpls").is_dir()


def run_in_user_mode_linux(command, memory):
    environment = {name: value for name, value in os.environ.items() if name.startswith("GMPLS_")}
    environment |= {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "TMPDIR": "/dev/shm", "HOME": "/dev/shm",
                    "GMPLS_IN_USER_MODE_LINUX": "1"}
    with tempfile.TemporaryDirectory(prefix="gmpls-uml-") as directory:
        init = Path(directory) / "init"
        init.write_text(INIT.format(
            exports="\n".join(f"export {name}={shlex.quote(value)}" for name, value in environment.items()),
            directory=shlex.quote(os.getcwd()), modules=MODULES, command=shlex.join(command), verdict=VERDICT))
        init.chmod(0o755)
        kernel = subprocess.Popen(
            ["linux.uml", f"mem={memory}", "rootfstype=hostfs", "rootflags=/", "ro", f"init={init}", "quiet", "con=null",
             "con0=null,fd:1", f"uml_dir={directory}"],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
            start_new_session=True)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
        try:
            for line in kernel.stdout:
                if VERDICT in line:
                    return int(line.split(VERDICT)[1])
                print(line, end="", flush=True)
            print("user-mode Linux stopped before the script had ended")
            return 1
        finally:
            # Each process of the guest is one of the host's, in this group.
            os.killpg(kernel.pid, signal.SIGKILL)
            kernel.wait()


def require_mpls(memory="2G"):
    """Returns in a kernel with MPLS, as root. Elsewhere it runs the script again in one, and exits as that does."""
    if host_has_mpls():
        return
    assert "GMPLS_IN_USER_MODE_LINUX" not in os.environ, "user-mode Linux has no MPLS"
    # ./run sanitize sets this.
    if "TSAN_OPTIONS" in os.environ:
        print("skipped: needs root and the mpls_router module, since user-mode Linux has no room for a sanitizer's memory")
        sys.exit(SKIPPED)
    if not shutil.which("linux.uml") or not shutil.which("modprobe", path="/usr/sbin:/sbin"):
        print("skipped: needs root and the mpls_router module, or the packages user-mode-linux and kmod")
        sys.exit(SKIPPED)
    sys.exit(run_in_user_mode_linux([sys.executable, "-B", *sys.argv], memory))
