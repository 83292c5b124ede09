//! The processes of an MPI job, or this one alone.

#[cfg(not(feature = "mpi"))]
pub use alone::Ranks;
#[cfg(feature = "mpi")]
pub use together::Ranks;

#[cfg(feature = "mpi")]
mod together {
    use polyprobe::{BlackBox, Cluster, Interpolator};

    use crate::report::{Outcome, Reporter};

    /// Launchers set one of these. Without a launcher, starting MPI would only cost time.
    const LAUNCHED: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

    pub struct Ranks(Option<Cluster>);

    impl Ranks {
        pub fn join(_: Reporter) -> Outcome<Self> {
            let launched = LAUNCHED.iter().any(|name| std::env::var_os(name).is_some());
            Ok(Self(launched.then(Cluster::join).transpose()?))
        }

        pub fn is_root(&self) -> bool {
            self.0.as_ref().is_none_or(Cluster::is_root)
        }

        pub fn apply(&self, options: Interpolator) -> Interpolator {
            self.0.iter().fold(options, Interpolator::cluster)
        }

        /// Sends the input to the other ranks, which may have no way to read it.
        pub fn share(&self, text: &str) {
            self.0.iter().for_each(|cluster| cluster.share(text.as_bytes()));
        }

        pub fn shared(&self) -> Option<String> {
            String::from_utf8(self.0.as_ref()?.shared()?).ok()
        }

        pub fn serve(&self, blackbox: &dyn BlackBox) {
            self.0.iter().for_each(|cluster| cluster.serve(blackbox));
        }
    }
}

#[cfg(not(feature = "mpi"))]
mod alone {
    use polyprobe::{BlackBox, Interpolator};

    use crate::report::{Outcome, Reporter};

    pub struct Ranks;

    impl Ranks {
        pub fn join(reporter: Reporter) -> Outcome<Self> {
            let several = |name| std::env::var_os(name).is_some_and(|ranks| ranks != "1");
            if ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"].into_iter().any(several) {
                reporter.warning(
                    "this build has no MPI, so each rank does the whole job; build with --features mpi",
                );
            }
            Ok(Self)
        }

        pub fn is_root(&self) -> bool {
            true
        }

        pub fn apply(&self, options: Interpolator) -> Interpolator {
            options
        }

        pub fn share(&self, _: &str) {}

        pub fn shared(&self) -> Option<String> {
            None
        }

        pub fn serve(&self, _: &dyn BlackBox) {}
    }
}
