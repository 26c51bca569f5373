# Everything that scripts/demo and scripts/test need, for a machine where you are not root.
# docs/install.md says how to use it.
name: owns
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build
  - c-compiler
  - binutils
  - make
  - cmake >=3.18
  - pkg-config
  - openblas * *pthreads*
  - suitesparse
  - libmicrohttpd
  - jansson
  - libsqlite
  - libsodium
  - hdf5 * nompi*
  - libmatio
  - libnetcdf
  - libiconv
  - zlib
  - expat
  - libzip
  - lz4-c
  - liblzma-devel
  # For the demo
  - curl
  - jq
  # For the tests
  - cmocka
  - cxx-compiler
  - openssl
  - python
  - pytest
  - pytest-xdist
  - numpy
  - scipy
  - matplotlib-base
  - h5py
  - meshio
  - jsonschema
