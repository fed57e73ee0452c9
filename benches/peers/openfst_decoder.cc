// Decodes with OpenFst: each input is composed with a grammar, and the shortest path is taken.
//
//     decoder G.fst text FILE     an utterance on each line
//     decoder G.fst slf FOLDER    PocketSphinx's lattices, in order of name
//
// G is a const acceptor, sorted by label, with its symbol table. Each input gives a line of the
// words, a tab and the cost. A no-match has no words.

#include <fst/compose.h>
#include <fst/const-fst.h>
#include <fst/shortest-path.h>
#include <fst/vector-fst.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

using fst::StdArc;
using fst::StdVectorFst;
using std::string_view;

// Removes the text up to the first delimiter, and returns it.
static string_view Take(string_view &text, char delimiter) {
  const string_view taken = text.substr(0, text.find(delimiter));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

template <class Number>
static Number Parse(string_view text) {
  Number number{};
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

static std::string ReadFile(const std::filesystem::path &path) {
  std::string bytes(std::filesystem::file_size(path), '\0');
  std::ifstream(path, std::ios::binary).read(bytes.data(), bytes.size());
  return bytes;
}

// A word that the grammar lacks gets no arc, which spares the composition some work.
static StdVectorFst FromText(string_view line, const fst::SymbolTable &words) {
  StdVectorFst chain;
  int state = chain.AddState();
  chain.SetStart(state);
  while (!line.empty()) {
    const int label = words.Find(std::string(Take(line, ' ')));
    const int next = chain.AddState();
    if (label != fst::kNoSymbol) chain.AddArc(state, StdArc(label, label, 0, next));
    state = next;
  }
  chain.SetFinal(state, 0);
  return chain;
}

// Reads only what PocketSphinx writes: words on nodes, acoustic scores on links, and tabs between
// fields. Here too, a word that the grammar lacks gets no arc.
static StdVectorFst FromSlf(string_view text, const fst::SymbolTable &words) {
  StdVectorFst lattice;
  std::vector<int> labels;
  int start = 0, end = 0;
  while (!text.empty()) {
    string_view line = Take(text, '\n');
    int node = 0, from = 0, to = 0;
    while (!line.empty() && line[0] != '#') {
      string_view value = Take(line, '\t');
      const string_view key = Take(value, '=');
      if (key == "S") {
        from = Parse<int>(value);
      } else if (key == "E") {
        to = Parse<int>(value);
      } else if (key == "a") {
        const int label = labels.at(to);
        if (label == fst::kNoSymbol || labels.at(from) == fst::kNoSymbol) break;
        lattice.AddArc(from, StdArc(label, label, -Parse<float>(value), to));
        break;
      } else if (key == "I") {
        node = Parse<int>(value);
      } else if (key == "W") {
        labels.at(node) = value[0] == '!' ? 0 : words.Find(std::string(value));
      } else if (key == "N") {
        labels.resize(Parse<int>(value));
        lattice.AddStates(labels.size());
      } else if (key == "start") {
        start = Parse<int>(value);
      } else if (key == "end") {
        end = Parse<int>(value);
      }
    }
  }
  lattice.SetStart(start);
  lattice.SetFinal(end, 0);
  return lattice;
}

static void Decode(const StdVectorFst &input, const fst::StdConstFst &grammar) {
  StdVectorFst composed, best;
  fst::Compose(input, grammar, &composed);
  fst::ShortestPath(composed, &best);
  std::string sentence;
  double cost = 0;
  int state = best.Start();
  while (state != fst::kNoStateId && best.NumArcs(state) > 0) {
    const StdArc arc = fst::ArcIterator<StdVectorFst>(best, state).Value();
    if (arc.olabel != 0) {
      if (!sentence.empty()) sentence += ' ';
      sentence += grammar.InputSymbols()->Find(arc.olabel);
    }
    cost += arc.weight.Value();
    state = arc.nextstate;
  }
  if (state != fst::kNoStateId) cost += best.Final(state).Value();
  std::printf("%s\t%.4f\n", sentence.c_str(), cost);
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  const std::unique_ptr<fst::StdConstFst> grammar(fst::StdConstFst::Read(argv[1]));
  if (!grammar || !grammar->InputSymbols()) return 2;
  const fst::SymbolTable &words = *grammar->InputSymbols();

  if (string_view(argv[2]) == "text") {
    const std::string file = ReadFile(argv[3]);
    for (string_view rest = file; !rest.empty();) Decode(FromText(Take(rest, '\n'), words), *grammar);
  } else {
    std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(argv[3]), {});
    std::sort(paths.begin(), paths.end());
    for (const auto &path : paths) Decode(FromSlf(ReadFile(path), words), *grammar);
  }
}
