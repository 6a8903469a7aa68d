//! A recogniser for [`DENSE_TAG`](crate::grammars::DENSE_TAG) and no other grammar, which shows what generality costs.
//!
//! The item `Gapped(i..j, k..l)` is bit `l` of the row `gapped[i][j][k]`, so one `|` makes up to 64 items.

/// A set of positions.
type Row = u64;

fn positions(mut row: Row) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (row != 0).then(|| row.trailing_zeros() as usize)?;
        row ^= 1 << lowest;
        Some(lowest)
    })
}

/// For a line of fewer than 64 words.
pub fn dense_tag(line: &str) -> bool {
    const SIDE: usize = Row::BITS as usize;
    let is_a: Vec<bool> = line.split_whitespace().map(|word| word == "a").collect();
    let length = is_a.len();
    assert!(length < SIDE, "a row has a bit for each position");
    let mut whole: [Row; SIDE] = [0; SIDE];
    let mut gapped: Vec<[[Row; SIDE]; SIDE]> = vec![[[0; SIDE]; SIDE]; length + 1];
    // In this order every rule finds the rows of its children complete.
    for i in (0..length).rev() {
        whole[i] = Row::from(is_a[i]) << (i + 1);
        for j in i + 1..length {
            for k in (j..length).rev() {
                let mut row = Row::from(j == i + 1 && is_a[i] && is_a[k]) << (k + 1);
                for split in i + 1..j {
                    let outer = &gapped[i][split];
                    let inner = gapped[split][j][k];
                    row |= positions(inner).fold(0, |ends, inner_end| ends | outer[inner_end]);
                    row |= if whole[i] >> split & 1 == 1 { inner } else { 0 };
                    row |= if whole[split] >> j & 1 == 1 { outer[k] } else { 0 };
                }
                row |= positions(whole[k]).fold(0, |ends, split| ends | gapped[i][j][split]);
                for (end, &further) in (k + 1..length).zip(&whole[k + 1..]) {
                    row |= if row >> end & 1 == 1 { further } else { 0 };
                }
                gapped[i][j][k] = row;
            }
            whole[i] |= gapped[i][j][j];
        }
    }
    (0..length).any(|middle| gapped[0][middle][middle] >> length & 1 == 1)
}
