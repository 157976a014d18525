"""The ``psg-patrol`` command."""
