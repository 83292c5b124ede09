//! Number-theoretic transforms modulo word primes, and products of huge integers through them.
