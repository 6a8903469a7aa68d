//! Tree automata: the `.aut` format.
