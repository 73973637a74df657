"""Loads runs.json with marl-eval. That only prints of a bad file, so look at what it gives."""

import json
from pathlib import Path

import numpy as np
from marl_eval.utils.data_processing_utils import create_matrices_for_rliable, data_process_pipeline
from marl_eval.utils.diagnose_data_errors import DiagnoseData

raw = json.loads(Path("runs.json").read_text(encoding="utf-8"))
for environment, checks in DiagnoseData(raw).check_data().items():
    assert all(checks.values()), checks
    processed = data_process_pipeline(raw, ["return"])
    finals, curves = create_matrices_for_rliable(processed, environment, ["return"])
    (shape,) = {curve.shape for curve in curves["mean_norm_return"].values()}
    for name, curve in curves["mean_norm_return"].items():
        np.testing.assert_array_equal(curve[:, :, -1], finals["mean_norm_return"][name])
    print(f"{environment}: {len(finals['mean_norm_return'])} algorithms of {shape}")
