#include "cli/cli.hpp"

int main(int argc, char** argv) { return dptrain::cli::run_process({argv + 1, argv + argc}); }
