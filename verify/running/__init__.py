"""Running the independent pieces of a job: here, on local processes or on a Dask cluster, with a journal."""

from verify.running.runner import DEFAULT_TIMEOUT, Done, Options, Piece, Runner

__all__ = ["DEFAULT_TIMEOUT", "Done", "Options", "Piece", "Runner"]
