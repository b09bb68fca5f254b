"""A real one-node Slurm on loopback, which shares nothing with one that the system may have."""

import contextlib
import getpass
import ipaddress
import os
import socket
import subprocess
import time

from support.program import Workspace

CONFIGURATION = """\
ClusterName=insdog
SlurmctldHost={host}({address})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
PlugStackConfig={folder}/plugstack.conf
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=4
PartitionName=tests Nodes=node Default=YES State=UP
"""


def free_ports(address, count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server((address, 0))).getsockname()[1]
                for _ in range(count)]


class Cluster:
    """Runs while it is entered. `env` is all that a Slurm command needs to reach it."""

    def __enter__(self):
        with contextlib.ExitStack() as self._stack:
            self._workspace = self._stack.enter_context(Workspace())
            self.folder = self._workspace.path
            self.env = {"SLURM_CONF": str(self.folder / "slurm.conf")}
            self._workspace.env.update(self.env)
            self._configure()
            self._start_munge()
            self._start("slurmctld", "-D")
            self._start("slurmd", "-D", "-N", "node")
            self.wait_for("an idle node", lambda: self.ask("sinfo", "-ho", "%T") == "idle")
            self._stack.callback(self._end_jobs)
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *exception):
        self._stack.close()

    def ask(self, *command):
        return self._workspace.execute(command).stdout.strip()

    def wait_for(self, what, condition, timeout=60):
        deadline = time.monotonic() + timeout
        while not condition():
            if time.monotonic() > deadline:
                logs = "".join(log.read_text() for log in self.folder.glob("*.log"))
                raise TimeoutError(f"waited {timeout} s for {what}. The daemons said:\n{logs}")
            time.sleep(0.2)

    def _configure(self):
        # The daemons listen on the address of the host's name, whatever NodeAddr says.
        host = socket.gethostname()
        address = socket.gethostbyname(host)
        if not ipaddress.ip_address(address).is_loopback:
            raise RuntimeError(f"Slurm would listen on {address}: give {host} a loopback address")
        controller_port, node_port = free_ports(address, 2)
        for name in ("state", "spool"):
            (self.folder / name).mkdir()
        self._workspace.write("slurm.conf", CONFIGURATION.format(
            host=host.partition(".")[0], address=address, user=getpass.getuser(),
            folder=self.folder, controller_port=controller_port, node_port=node_port))

    def _start_munge(self):
        self.folder.chmod(0o711)  # munged wants its socket to be within everybody's reach
        key = self.folder / "munge.key"
        key.touch(0o600)
        key.write_bytes(os.urandom(128))
        self._start("munged", "--foreground", f"--key-file={key}", *(
            f"--{option}={self.folder}/munge.{ending}" for option, ending in
            (("socket", "socket"), ("pid-file", "pid"), ("seed-file", "seed"))))
        self.wait_for("munge", (self.folder / "munge.socket").exists, timeout=10)

    def _start(self, daemon, *arguments):
        env = {**self.env, "PATH": f"{os.environ['PATH']}:/usr/sbin"}
        with open(self.folder / f"{daemon}.log", "wb") as log:
            process = subprocess.Popen([daemon, *arguments], cwd=self.folder, env=env,
                                       stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        self._stack.callback(self._stop, process)

    @staticmethod
    def _stop(process):
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def _end_jobs(self):
        self.ask("scancel", "--partition=tests")
        self.wait_for("the jobs to end", lambda: not self.ask("squeue", "-h"))
