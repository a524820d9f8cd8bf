"""Run a study, write all its files into a folder, and print the CPU seconds that the writing took."""

import sys
import time
from pathlib import Path

import gridign as gi

if __name__ == "__main__":
    study_file, folder = sys.argv[1:]
    result = gi.load_study(study_file).run()
    start_s = time.process_time()
    from gridign.report.folder import write_files  # importing matplotlib is part of the cost

    write_files(result, Path(folder))
    print(time.process_time() - start_s)
