"""LSTM, GRU and RNN against their equations in ONNX's specification."""
import numpy as np

from network_bench import ON_HOST, NetworkBench, node

STEPS, WIDTH, HIDDEN = 6, 5, 4


def sigmoid(x):
    return 1 / (1 + np.exp(-x))


def lstm_step(x, state, w, r, b):
    i, o, f, c = np.split(w @ x + r @ state[0] + sum(np.split(b, 2)), 4)
    cell = sigmoid(f) * state[1] + sigmoid(i) * np.tanh(c)
    return sigmoid(o) * np.tanh(cell), cell


def gru_step(resets_after):
    def step(x, state, w, r, b):
        h = state[0]
        xz, xr, xh = np.split(w @ x + b[:3 * HIDDEN], 3)
        hz, hr, hh = np.split(r @ h + b[3 * HIDDEN:], 3)
        update, reset = sigmoid(xz + hz), sigmoid(xr + hr)
        recalled = reset * hh if resets_after else r[-HIDDEN:] @ (reset * h) + b[-HIDDEN:]
        return ((1 - update) * np.tanh(xh + recalled) + update * h,)
    return step


def leaky_rnn_step(x, state, w, r, b):
    total = np.clip(w @ x + r @ state[0] + sum(np.split(b, 2)), -1, 1)
    return (np.where(total > 0, total, 0.25 * total),)


class Recurrent(NetworkBench):
    def check(self, op, gates, step, length=STEPS, **attributes):
        w, r = (self.normal(2, gates * HIDDEN, size) / 2 for size in (WIDTH, HIDDEN))
        b, x = self.normal(2, 2 * gates * HIDDEN) / 2, self.normal(3, STEPS, 1, WIDTH)
        self.save([node(op, "x w r b length", "y last", hidden_size=HIDDEN,
                        direction="bidirectional", **attributes)],
                  {"x": ["time", "batch", WIDTH]}, "y last", w=w, r=r, b=b,
                  length=np.array([length], np.int32))
        y, last = np.zeros((3, STEPS, 2, 1, HIDDEN)), np.zeros((3, 2, 1, HIDDEN))
        for sample, way in np.ndindex(3, 2):
            state = np.zeros((2, HIDDEN))
            for time in range(length)[::-1 if way else 1]:
                state = step(x[sample, time, 0], state, w[way], r[way], b[way])
                y[sample, time, way] = last[sample, way] = state[0]
        on_batch_axis = {"x": x[:, :, 0].swapaxes(0, 1)}
        for inputs, flags, tolerance in ((on_batch_axis, ON_HOST, 1e-5), ({"x": x}, (), 0.03)):
            out = self.outputs(inputs, *flags)
            self.assert_near(out["y"], y, tolerance)
            self.assert_near(out["last"], last, tolerance)
        self.assertEqual(self.figures["macs"], 3 * STEPS * 2 * gates * HIDDEN * (WIDTH + HIDDEN))

    def test_lstm(self):
        self.check("LSTM", 4, lstm_step)
        self.assertEqual(self.by_layer("rows"), {"y#input": WIDTH, "y#recurrent": HIDDEN,
                                                 "y#reverse_input": WIDTH,
                                                 "y#reverse_recurrent": HIDDEN})

    def test_a_short_sequence(self):
        self.check("LSTM", 4, lstm_step, length=4)

    def test_gru_in_both_forms(self):
        for resets_after in (0, 1):
            self.check("GRU", 3, gru_step(resets_after), linear_before_reset=resets_after)

    def test_rnn_with_other_activations(self):
        self.check("RNN", 1, leaky_rnn_step, activations=["LeakyRelu"] * 2,
                   activation_alpha=[0.25] * 2, clip=1.0)
