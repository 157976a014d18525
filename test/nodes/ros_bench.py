"""Starts our executables, and talks to them from a node in the test's process."""

import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import rclpy
from ament_index_python.packages import get_package_prefix
from patience import PATIENCE
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions

from psg_patrol import msg
from psg_patrol.nodes.support import messages, topics


class Process(subprocess.Popen):
    def __init__(self, command, log, domain):
        self._log = log
        with log.open("w") as stream:
            super().__init__(
                command,
                stdout=stream,
                stderr=stream,
                cwd=log.parent,
                env=os.environ | domain,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    def child(self, node):
        """The process id of a node that this one has started."""
        children = Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()
        commands = {int(pid): Path(f"/proc/{pid}/cmdline").read_text() for pid in children}
        return next(pid for pid, command in commands.items() if f"__node:={node}" in command)

    def libraries_of(self, node):
        return Path(f"/proc/{self.child(node)}/maps").read_text()

    def ctrl_c(self):
        """Signal the whole process group, as a terminal does."""
        os.killpg(self.pid, signal.SIGINT)


class Bench:
    topics, msg, messages = topics, msg, messages

    def __init__(self, folder):
        self.folder, self._processes = folder, []
        self._domain = {"ROS_DOMAIN_ID": os.environ["ROS_DOMAIN_ID"]}
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node("probe", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def path_of(self, executable):
        return Path(get_package_prefix("psg_patrol")) / "lib" / "psg_patrol" / executable

    def run(self, executable, *arguments):
        return self.spawn(self.path_of(executable), *arguments)

    def spawn(self, program, *arguments):
        log = self.folder / f"{len(self._processes)}-{Path(program).name}.log"
        self._processes.append(Process([program, *map(str, arguments)], log, self._domain))
        return self._processes[-1]

    def start(self, executable, namespace="/", **parameters):
        flags = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        return self.run(executable, "--ros-args", "-r", f"__ns:={namespace}", *flags)

    def collect(self, topic, namespace=""):
        received = []
        named = topics.Topic(namespace + topic.name, topic.message, 5000, topic.kept, topic.sensor)
        named.subscribe(self.node, received.append)
        return received

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, "\n".join(p.output for p in self._processes)
            for process in self._processes:
                assert process.poll() != 1, process.output  # a traceback
            self._executor.spin_once(timeout_sec=0.02)

    def spin(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end)

    def status(self, process):
        self.until(lambda: process.poll() is not None)
        return process.returncode

    def set_parameter(self, node, name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self.call(SetParameters, f"/{node}/set_parameters", request).results[0]

    def get_parameter(self, node, name):
        request = GetParameters.Request(names=[name])
        return self.call(GetParameters, f"/{node}/get_parameters", request).values[0]

    def call(self, kind, name, request):
        client = self.node.create_client(kind, name)
        self.until(client.service_is_ready)
        future = client.call_async(request)
        self.until(future.done)
        self.node.destroy_client(client)
        return future.result()

    def close(self):
        for process in self._processes:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGTERM)
                    os.killpg(process.pid, signal.SIGCONT)
        for process in self._processes:
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()
