//! Primes, roots of unity, Chinese remaindering, rational reconstruction and discrete logarithms.
