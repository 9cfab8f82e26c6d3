# conda env create -f environment.yml
# conda supplies Python; pip installs the same pinned packages as tasks.py does.
name: pdebook
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.16  # the pins have wheels up to here: python tasks.py wheels
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[book,course,dev]
