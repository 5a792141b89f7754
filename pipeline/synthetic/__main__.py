"""Remakes the shipped sample and its case: run `python -m flumeloads.pipeline.synthetic` in the checkout."""

from pathlib import Path

from flumeloads.pipeline.synthetic.wall import WallTest

SAMPLE = WallTest(seed=1, waves=80, breaking_share=0.55)

if __name__ == "__main__":
    print(SAMPLE.write(Path("sample_data"), gzipped=True, decimals=3, case_folder=Path("configs")))
