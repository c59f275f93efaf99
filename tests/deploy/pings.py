"""A ping that runs while a test does things to the network."""

import re
import signal

from support import eventually


class Ping:
    def __init__(self, test, inside, destination, interval=0.01):
        """`inside` is the command that enters the sender's namespace."""
        self.log = test.files / "ping.log"
        with self.log.open("w") as output:
            self.process = test.start(*inside, "ping", "-n", "-D", "-i", interval, destination, stdout=output)
        self.goes_on()

    def replies(self):
        """The time and the number of each."""
        found = re.findall(r"^\[([\d.]+)\] \d+ bytes from .* icmp_seq=(\d+) ", self.log.read_text(), re.MULTILINE)
        return [(float(time), int(number)) for time, number in found]

    def goes_on(self):
        before = len(self.replies())
        eventually(lambda: len(self.replies()) > before + 20)

    def stop(self):
        """Returns the echoes that were answered, those lost between them, and the longest silence in ms."""
        self.goes_on()
        self.process.send_signal(signal.SIGINT)
        self.process.wait()
        times, numbers = zip(*self.replies())
        silence = max(later - earlier for earlier, later in zip(times, times[1:]))
        return len(numbers), max(numbers) - min(numbers) + 1 - len(set(numbers)), round(1000 * silence)
