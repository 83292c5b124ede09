//! Formulas, determinants and resultants compiled to fast modular black boxes.
