"""Ctrl-C stays Ctrl-C, in a compiled kernel and while one is compiled."""

import signal

import numpy as np
import pytest

from lattices import compiling


def churn(steps):
    state = 1
    for step in range(steps):
        state = (state * 48271 + step) % 2147483647
    return state, np.zeros(1)


@pytest.fixture
def handlers():
    numbers = signal.SIGINT, signal.SIGALRM
    before = [signal.signal(number, signal.default_int_handler) for number in numbers]
    yield
    signal.setitimer(signal.ITIMER_REAL, 0)
    for number, handler in zip(numbers, before, strict=True):
        signal.signal(number, handler)


def test_in_a_kernel_that_returns_an_array(handlers):
    kernel = compiling.compiled(churn, "(int64,)")
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.01)
        while True:
            kernel(20_000_000)


def test_while_a_kernel_is_compiled(handlers, monkeypatch):
    def dropping(function, signature):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return function

    monkeypatch.setattr(compiling, "_loaded", dropping)
    with pytest.raises(KeyboardInterrupt):
        compiling.compiled(lambda: 0, "()")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
