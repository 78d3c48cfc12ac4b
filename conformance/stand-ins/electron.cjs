// Required before each program and worker thread of the simulated Electron.
process.versions.electron = "0.0.0-simulated";
