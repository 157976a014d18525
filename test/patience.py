"""How long a test waits for something that must happen."""

import os

# Seconds. This guards against a hang and is no test of speed: on a virtual machine whose host is
# busy, nodes can run ten times slower than usual.
PATIENCE = float(os.environ.get("PSG_TEST_PATIENCE", 600))
