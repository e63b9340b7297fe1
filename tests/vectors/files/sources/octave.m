re = [1200 -345 6789 -32768 32767 0 -1 4242];
im = [-500 207 -9876 15 -2048 31000 77 -4243];
x = complex(re, im);
fs = 8000;
label = "eight samples";
save -v4 octave-v4.mat x
save -v6 octave-v6.mat x fs label
save -v7 octave-v7.mat x fs label
columns = reshape(x, 4, 2);
rows = columns.';
save -v7 octave-matrices.mat columns rows
re = int16(re);
im = single(im);
save -v7 octave-parts.mat im re
csvwrite("octave-sine.csv", sin(2 * pi * 440 * (0:1023)' / 44100));
