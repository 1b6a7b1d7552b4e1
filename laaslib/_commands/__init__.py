"""What the `laaslib` command does, with its kernels and result files."""
