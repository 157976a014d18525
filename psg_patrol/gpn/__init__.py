"""The graph pointer network: the only code that needs torch."""

from psg_patrol.errors import PatrolError

try:
    import torch  # noqa: F401
except ImportError as error:
    raise PatrolError(
        f"gpn_b needs torch, which this Python cannot import ({error}); install it with "
        "'pip install torch', or choose another algorithm"
    ) from None
