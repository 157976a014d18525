"""What a driver tells a wheeled robot to do."""

Command = tuple[float, float]
"""The forward speed and the turn rate."""

STOP: Command = (0.0, 0.0)
