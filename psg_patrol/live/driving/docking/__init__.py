"""Getting the robot on to a dock, and off it before it drives anywhere else."""
