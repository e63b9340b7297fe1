"""The eight samples as NumPy and the sigmf package store them."""

import numpy as np
from sigmf import SigMFFile

re = np.array([1200, -345, 6789, -32768, 32767, 0, -1, 4242], dtype="<i2")
im = np.array([-500, 207, -9876, 15, -2048, 31000, 77, -4243], dtype="<i2")
x = re + 1j * im
np.savez("numpy.npz", x=x, fs=8000)
np.savez_compressed("numpy-packed.npz", im=im, re=re)
np.savez_compressed("numpy-two.npz", before=x[::-1], after=np.asfortranarray(x.reshape(2, 4)))
x.astype("<c8").tofile("numpy.cf32")
np.column_stack([re, im]).tofile("numpy.cs16")
np.column_stack([re, im]).astype(">i2").tofile("radio.sigmf-data")
about = {"core:datatype": "ci16_be", "core:sample_rate": 8000}
recording = SigMFFile(data_file="radio.sigmf-data", global_info=about)
recording.add_capture(0)
recording.tofile("radio.sigmf-meta", overwrite=True)
recording.archive("radio.sigmf", overwrite=True)
