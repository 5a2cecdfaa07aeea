name: popmodels
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - babel>=2.10
  - charset-normalizer>=3.4
  - contourpy>=1.2
  - defusedxml>=0.7
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.4
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - nbgrader>=0.9.5,<0.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pillow>=10.0
  - psutil>=6.0
  - python-dateutil>=2.9
  - scipy>=1.14
  - sympy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - .
