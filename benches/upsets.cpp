// Runs upset trials on a Verilated streaming core with one lane and 16-bit words.
//
// usage: core INPUTS.hex TRIALS.txt RESULTS.txt
// Prints the seconds that the trials took. Each line of TRIALS.txt is a vector, a tick, and the number
// of a register with a word and a bit. Each line of RESULTS.txt is the number of outputs that
// changed and the square of the largest error, in last bits. N is defined on the
// compiler's command line.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <vector>

#include "Vcore.h"

struct Sample {
    int16_t re, im;
};

struct Trial {
    long vector, tick, storage, word, bit;
};

static void clock(Vcore &core) {
    core.clk = 0;
    core.eval();
    core.clk = 1;
    core.eval();
}

static void flip(Vcore &core, const Trial &trial) {
    core.flip_storage = trial.storage;
    core.flip_word = trial.word;
    core.flip_bit = trial.bit;
    core.flip = 1;
    core.eval();
    core.flip = 0;
}

// Resets the core, and runs one vector through it.
static void run(Vcore &core, const std::vector<Sample> &inputs, long wanted, const Trial *trial,
                std::vector<Sample> &outputs) {
    core.rst = 1;
    clock(core);
    core.rst = 0;
    for (long sent = wanted * N, received = sent; received < (wanted + 1) * N; sent++) {
        core.in_valid = sent < (wanted + 1) * N;
        if (core.in_valid) {
            core.in_re = inputs[sent].re;
            core.in_im = inputs[sent].im;
        }
        if (trial && trial->tick == sent + 1) flip(core, *trial);
        if (core.out_valid) {
            outputs[received++ % N] = {static_cast<int16_t>(core.out_re), static_cast<int16_t>(core.out_im)};
        }
        clock(core);
    }
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    std::ifstream input_file(argv[1]), trial_file(argv[2]);
    std::vector<Sample> inputs;
    for (unsigned re, im; input_file >> std::hex >> re >> im;) {
        inputs.push_back({static_cast<int16_t>(re), static_cast<int16_t>(im)});
    }
    std::vector<Trial> trials;
    for (Trial own; trial_file >> own.vector >> own.tick >> own.storage >> own.word >> own.bit;) {
        trials.push_back(own);
    }

    Vcore core;
    std::vector<std::vector<Sample>> healthy(inputs.size() / N, std::vector<Sample>(N));
    for (size_t vector = 0; vector < healthy.size(); vector++) run(core, inputs, vector, nullptr, healthy[vector]);

    std::vector<Sample> outputs(N);
    std::vector<std::pair<long, long>> results;
    const auto start = std::chrono::steady_clock::now();
    for (const Trial &trial : trials) {
        run(core, inputs, trial.vector, &trial, outputs);
        long changed = 0, largest = 0;
        for (int k = 0; k < N; k++) {
            const long re = outputs[k].re - healthy[trial.vector][k].re, im = outputs[k].im - healthy[trial.vector][k].im;
            changed += re != 0 || im != 0;
            largest = std::max(largest, re * re + im * im);
        }
        results.emplace_back(changed, largest);
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::cout << taken.count() << '\n';

    std::ofstream out(argv[3]);
    for (const auto &[changed, largest] : results) out << changed << ' ' << largest << '\n';
}
