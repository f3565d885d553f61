# conda env create --file environment.yml
name: wigglewell
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14 # the versions that are tested, for which every pin has a wheel
  - pip
  - pip:
      - --constraint constraints.txt
      - bokeh
      - hatchling==1.33.0
      - hypothesis==6.177.1
      - jinja2==3.1.6
      - joblib==1.6.0
      - latex2mathml==3.81.1
      - lazy-loader==0.6
      - markdown-it-py==4.4.0
      - markupsafe==3.0.4
      - matplotlib==3.11.2
      - mdit-py-plugins==0.8.0
      - netcdf4==1.7.6
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - panel
      - param==2.5.0
      - psutil==7.2.2
      - pydantic==2.14.4
      - pytest==9.2.0
      - pytest-xdist==3.9.0
      - pyyaml==6.0.5
      - scikit-fem==12.0.2
      - scipy==1.17.1
      - snakemake==9.27.2
      - threadpoolctl==3.8.0
      - tornado==6.6.2
      - xarray==2026.9.0
      - --editable .
