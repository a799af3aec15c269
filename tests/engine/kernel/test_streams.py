import pickle
from hashlib import blake2b

import numpy as np
from scipy import stats

from queuewright.distributions.distribution import distribution_of
from queuewright.distributions.registry import find_family
from queuewright.kernel.streams import Stream
from queuewright.kernel.uniforms import Stratified, Uniforms

EXPONENTIAL = distribution_of(find_family("exponential"), (2.0,))


def test_a_sequence_is_numpys_generator_started_from_the_hash_of_its_name():
    digest = blake2b(b"a", digest_size=32).digest()
    state, increment = (int.from_bytes(half, "little") for half in (digest[:16], digest[16:]))
    bits = np.random.PCG64DXSM()
    bits.state = {**bits.state, "state": {"state": state, "inc": increment | 1}}
    stream = Stream(Uniforms("a"))
    expected = np.random.Generator(bits).random(10_000)
    assert [stream.uniform() for _ in expected] == expected.tolist()


def test_sequences_with_similar_names_are_uniform_and_unrelated():
    table = np.array([Uniforms(f"1/{n}/Till").block(0, 20) for n in range(2000)])
    assert stats.kstest(table.ravel(), "uniform").pvalue > 0.001
    assert abs(np.corrcoef(table[:-1].ravel(), table[1:].ravel())[0, 1]) < 4 / table.size**0.5


def test_a_pickle_holds_the_position_and_not_the_buffer():
    stream = Stream(Uniforms("a"))
    for _ in range(3001):
        stream.draw(EXPONENTIAL)
    saved = pickle.dumps(stream)
    copy = pickle.loads(saved)
    assert len(saved) < 300
    assert all(copy.draw(EXPONENTIAL) == stream.draw(EXPONENTIAL) for _ in range(6000))


def test_a_change_of_distribution_neither_skips_nor_repeats_a_uniform():
    stream = Stream(Uniforms("a"))
    uniforms = Uniforms("a").block(0, 3)
    drawn = [stream.uniform(), stream.draw(EXPONENTIAL), stream.uniform()]
    assert drawn == [uniforms[0], EXPONENTIAL.quantiles(uniforms)[1], uniforms[2]]


def test_antithetic_uniforms_mirror_the_plain_ones_exactly():
    assert np.all(Uniforms("a").block(5, 99) + Uniforms("a", antithetic=True).block(5, 99) == 1)


def test_each_stratified_round_visits_every_cell_once():
    source = Stratified("a", 4)
    whole = source.block(0, 12)
    assert np.sort(whole.reshape(3, 4)).tolist() == [[0.125, 0.375, 0.625, 0.875]] * 3
    assert source.block(3, 7).tolist() == whole[3:10].tolist()
