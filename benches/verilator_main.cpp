// Drives a Verilated core with a new vector on every clock.
//
// usage: core INPUTS.hex OUTPUTS.hex CYCLES
// Prints the seconds that a vector takes, and writes the last outputs that the timed loop gave.
// N, IN_WIDTH and OUT_WIDTH are defined on the compiler's command line.

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <type_traits>
#include <vector>

#include "Vcore.h"

using Port = std::remove_reference_t<decltype(Vcore::in_re)>;

struct Vector {
    Port re{}, im{};
};

static void put(Port &port, int sample, uint64_t word) {
    for (int bit = 0, at = sample * IN_WIDTH; bit < IN_WIDTH; bit++, at++) {
        port[at / 32] |= static_cast<uint32_t>(word >> bit & 1) << at % 32;
    }
}

template <class Wide> static uint64_t get(const Wide &port, int sample) {
    uint64_t word = 0;
    for (int bit = 0, at = sample * OUT_WIDTH; bit < OUT_WIDTH; bit++, at++) {
        word |= static_cast<uint64_t>(port[at / 32] >> at % 32 & 1) << bit;
    }
    return word;
}

static void tick(Vcore &core, const Vector &input) {
    core.in_re = input.re;
    core.in_im = input.im;
    core.clk = 0;
    core.eval();
    core.clk = 1;
    core.eval();
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    std::ifstream in(argv[1]);
    std::vector<Vector> inputs;
    uint64_t re, im;
    for (int sample = 0; in >> std::hex >> re >> im; sample = (sample + 1) % N) {
        if (sample == 0) inputs.emplace_back();
        put(inputs.back().re, sample, re);
        put(inputs.back().im, sample, im);
    }
    if (inputs.empty()) return 2;

    Vcore core;
    core.rst = 1;
    tick(core, inputs[0]);
    core.rst = 0;
    core.in_valid = 1;

    struct Outputs {
        std::remove_reference_t<decltype(Vcore::out_re)> re, im;
    };
    std::vector<Outputs> outputs(inputs.size());
    const size_t cycles = std::atol(argv[3]);
    const auto start = std::chrono::steady_clock::now();
    for (size_t sent = 0, received = 0; sent < cycles; sent++) {
        tick(core, inputs[sent % inputs.size()]);
        if (core.out_valid) outputs[received++ % outputs.size()] = {core.out_re, core.out_im};
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::cout << taken.count() / cycles << '\n';

    std::ofstream out(argv[2]);
    for (const Outputs &vector : outputs) {
        for (int k = 0; k < N; k++) {
            out << std::hex << get(vector.re, k) << ' ' << get(vector.im, k) << '\n';
        }
    }
}
