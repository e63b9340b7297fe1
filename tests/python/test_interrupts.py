"""Long calls release the GIL, stop on Ctrl-C, and work in a forked process."""

import multiprocessing
import os
import signal
import threading
import time

import numpy as np
import pytest
from fft_circuit import Circuit

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals, and forks")


def long_campaign():
    return lambda: Circuit("fft:1024").campaign("gain", faults=8, snr=10, trials=500_000)


def long_upsets():
    return lambda: Circuit("fft:4096", "q1.15,scale=block", butterflies=1).upset(200_000)


def long_diagnosis():
    c = Circuit("fft:65536")
    x = c.probes(16)
    y = c.run(x, [f"s{2 + k % 13}.add{97 * k}:gain=3" for k in range(300)])
    return lambda: c.diagnose(x, y, max_faults=300)


def long_run():
    c, x = Circuit("dft:1024"), np.ones((20_000, 1024), complex)
    return lambda: c.run(x)


@pytest.mark.parametrize("prepare", [long_campaign, long_upsets, long_diagnosis, long_run])
def test_ctrl_c_stops_the_work(prepare):
    call = prepare()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer is a Python thread, so it fires only if the call has released the GIL.
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    start = time.process_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    # Processor time does not depend on how busy the machine is. The whole call would use minutes.
    stopped = time.process_time()
    assert stopped - start < 2 * os.cpu_count()
    time.sleep(0.5)
    assert time.process_time() - stopped < 0.2
    assert Circuit("fft:8").campaign().to_dict()["rows"][0]["exact"] == 24


def count_trials(circuit):
    return len(circuit.campaign())


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_starts_its_own_threads():
    c = Circuit("fft:8")
    assert count_trials(c) == 24
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_trials, [c]).get(timeout=60) == 24
