//! How time and memory grow: with a grammar's size, an input's, a batch's, and the threads.
//!
//! Memory is read from `/proc`, so only Linux shows it. `cargo bench --bench scale -- NAME` runs one part.

mod common;

use std::fs;
use std::process::{Command, Stdio};
use std::time::Instant;

use gramfst::{Compiler, DecodeOptions, Decoder, Grammar, Status};

use common::{CAFE, abnf, compile, directory, lattice, links, names};

/// The argument with which this program runs one case in a process of its own, for its peak memory.
const CHILD: &str = "--measure";
const RUNS: usize = 5;

/// Each kind of size, with the smaller of the two sizes that are measured.
const GROWTH: [(&str, usize); 9] = [
    ("alternatives", 100_000),
    ("optionals", 20_000),
    ("chain of rules", 20_000),
    ("repeat count", 10_000),
    ("utterance length", 20_000),
    ("lattice links", 100_000),
    ("listed numerals", 100_000),
    ("digits in a word", 10_000),
    ("numerals in a row", 300),
];

fn megabytes(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix(field)?
            .trim_end_matches("kB")
            .trim()
            .parse::<f64>()
            .ok()
    });
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes * 1024.0 / 1e6)
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints the seconds, the peak megabytes and the compiled bytes of one case.
fn measure(kind: &str, size: usize) {
    let each = |item: &dyn Fn(usize) -> String| (0..size).map(item).collect::<String>();
    let mut heard = None;
    let (source, text) = match kind {
        "alternatives" => {
            let names = names(size);
            (directory(&names), format!("call {}", names[0]))
        }
        "optionals" => (
            abnf(&format!("$r = {};", each(&|n| format!("[w{n}] ")))),
            format!("w1 w{}", size - 1),
        ),
        "chain of rules" => (
            abnf(&format!(
                "$r = $c0; {} $c{size} = x;",
                each(&|n| format!("$c{n} = $c{};\n", n + 1))
            )),
            "x".into(),
        ),
        "repeat count" => (abnf(&format!("$r = (x | y)<1-{size}>;")), "x ".repeat(size)),
        "utterance length" => (
            abnf("$r = x {out = 1} | x $r {out = rules.r + 1};"),
            "x ".repeat(size),
        ),
        "listed numerals" => (
            abnf(&format!("$r = x {};", each(&|n| format!("| {n} ")))),
            "twelve thousand and six".into(),
        ),
        "digits in a word" => (
            abnf("$r = (zero | one | two)<1->;"),
            each(&|n| (n % 3).to_string()),
        ),
        "numerals in a row" => (abnf("$r = (zero | one | two)<1->;"), "102 ".repeat(size)),
        _ => {
            heard = Some(links(&vec!["x"; size / 100].join(" "), &["y"], size, 1));
            (abnf("$r = (x | y)<1->;"), String::new())
        }
    };
    let mut bytes = 0;
    let time = seconds(|| {
        let grammar = compile(&Compiler::new().max_repeat(u32::MAX), &source);
        let decoder = Decoder::new(
            &grammar,
            &DecodeOptions::new().tag_time_limit(std::time::Duration::from_secs(60)),
        )
        .unwrap();
        let result = heard.map_or_else(
            || decoder.parse(&text),
            |links| decoder.decode(&lattice(&links)),
        );
        assert_eq!(result.status, Status::Match, "{:?}", result.error);
        bytes = grammar.as_bytes().len();
    });
    println!("{time} {} {bytes}", megabytes("VmHWM:"));
}

fn growth() {
    println!("Compiling and one answer, at a size and at ten times that (median of {RUNS}):");
    for (kind, size) in GROWTH {
        let run = |size: usize| -> Vec<f64> {
            let output = Command::new(std::env::current_exe().unwrap())
                .args([CHILD, kind, &size.to_string()])
                .stderr(Stdio::inherit())
                .output()
                .unwrap();
            assert!(output.status.success());
            String::from_utf8_lossy(&output.stdout)
                .split_whitespace()
                .map(|number| number.parse().unwrap())
                .collect()
        };
        let runs: Vec<[Vec<f64>; 2]> = (0..RUNS).map(|_| [run(size), run(10 * size)]).collect();
        let figure = |larger: usize, column: usize| {
            median(runs.iter().map(|run| run[larger][column]).collect())
        };
        println!(
            "  {kind:<17}{size:>7}: {:>7.1} ms, {:>7.1} ms (x{:.1}); peak {:>3.0} MB, {:>3.0} MB (x{:.1}); file {:.1} bytes each",
            figure(0, 0) * 1e3,
            figure(1, 0) * 1e3,
            figure(1, 0) / figure(0, 0),
            figure(0, 1),
            figure(1, 1),
            figure(1, 1) / figure(0, 1),
            figure(1, 2) / (10 * size) as f64,
        );
    }
}

fn orders(grammar: &Grammar, count: usize) -> Vec<String> {
    Decoder::new(grammar, &DecodeOptions::new())
        .unwrap()
        .sample(1)
        .take(count)
        .map(Result::unwrap)
        .collect()
}

fn memory() {
    println!("Resident memory over a million utterances with script tags:");
    let grammar = compile(&Compiler::new(), CAFE);
    for (text, done) in orders(&grammar, 10_000).iter().cycle().zip(1..=1_000_000) {
        assert_eq!(grammar.parse(text).status, Status::Match);
        if [10_000, 100_000, 500_000, 1_000_000].contains(&done) {
            println!("  after {done:>7}: {:.1} MB", megabytes("VmRSS:"));
        }
    }
}

fn threads() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = compile(&Compiler::new(), CAFE);
    grammar.save(folder.path().join("cafe.gfst")).unwrap();
    let orders = orders(&grammar, 100_000);
    fs::write(folder.path().join("said.txt"), orders.join("\n")).unwrap();
    fs::create_dir(folder.path().join("heard")).unwrap();
    for (order, number) in orders[..2000].iter().zip(0..) {
        let links = links(order, &["a", "two", "tea", "to", "and"], 2000, number);
        let last = links.iter().map(|link| link.to).max().unwrap();
        let nodes: String = (0..=last).map(|node| format!("I={node}\n")).collect();
        let lines = links.iter().zip(0..).map(|(link, j)| {
            format!(
                "J={j} S={} E={} W={} a={:.6}\n",
                link.from, link.to, link.word, -link.cost
            )
        });
        let slf = format!(
            "VERSION=1.0\nstart=0 end={last}\nN={} L={}\n{nodes}{}",
            last + 1,
            links.len(),
            lines.collect::<String>()
        );
        fs::write(folder.path().join(format!("heard/{number}.slf")), slf).unwrap();
    }
    println!("The command line on one thread and on two (median of {RUNS}):");
    for (batch, arguments) in [
        (
            "100,000 texts",
            &["parse", "cafe.gfst", "--input", "said.txt"][..],
        ),
        ("2,000 lattices", &["decode", "cafe.gfst", "heard"]),
    ] {
        let run = |jobs: &str| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_gramfst"));
            command
                .args(arguments)
                .args(["--jobs", jobs])
                .current_dir(folder.path())
                .stdout(Stdio::null());
            seconds(|| assert!(command.status().unwrap().success()))
        };
        let (one, two): (Vec<f64>, Vec<f64>) = (0..RUNS).map(|_| (run("1"), run("2"))).unzip();
        let (one, two) = (median(one), median(two));
        println!("  {batch}: {one:.2} s, {two:.2} s (x{:.2})", one / two);
    }
}

/// Each query has one letter of its name changed. The first pass builds the prefix trees that it needs.
fn fuzzy() {
    const QUERIES: usize = 1000;
    let mut earlier: Option<[f64; 2]> = None;
    for size in [20_000, 1_000_000] {
        let names = names(size);
        let grammar = compile(&Compiler::new(), &directory(&names));
        let options = DecodeOptions::new().fuzzy(true).min_confidence(0.0);
        let decoder = Decoder::new(&grammar, &options).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let query = |name: &String| {
            let mut heard = format!("call {name}");
            let at = heard.len() - 1 - random.usize(..3);
            heard.replace_range(
                at..=at,
                if "aeiou".contains(&heard[at..=at]) {
                    "y"
                } else {
                    "th"
                },
            );
            (heard, format!("call {name}"))
        };
        let queries: Vec<_> = names.iter().step_by(size / QUERIES).map(query).collect();
        let mut right = 0;
        let passes = [(); 2].map(|()| {
            let is_right = |(heard, meant): &&(String, String)| {
                (decoder.parse(heard).interpretations.first())
                    .is_some_and(|best| best.text == *meant)
            };
            1e3 * seconds(|| right = queries.iter().filter(is_right).count()) / QUERIES as f64
        });
        let [cold, warm] = passes;
        println!(
            "fuzzy, {size} names: {cold:.2} ms a query at first, then {warm:.2} ms; {right} of {QUERIES} right"
        );
        if let Some([small_cold, small_warm]) = earlier.replace(passes) {
            println!(
                "fuzzy: {:.1} times as long at first, then {:.1}",
                cold / small_cold,
                warm / small_warm
            );
        }
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    if let [flag, kind, size] = &arguments[..]
        && flag == CHILD
    {
        return measure(kind, size.parse().unwrap());
    }
    for (name, part) in [
        ("growth", growth as fn()),
        ("memory", memory),
        ("threads", threads),
        ("fuzzy", fuzzy),
    ] {
        if arguments.is_empty() || arguments.iter().any(|argument| argument == name) {
            part();
        }
    }
}
