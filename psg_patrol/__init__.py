"""Randomized security patrols, scored against an attacker who picks where, when and how long."""

# A colcon build installs the message generator's empty file in place of this one: add no code.
