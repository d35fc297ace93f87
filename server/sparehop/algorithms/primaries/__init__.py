"""What routers compute. Areas, levels and pins are heeded here and nowhere else."""
