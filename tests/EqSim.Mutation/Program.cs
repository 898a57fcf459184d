using System.Diagnostics;
using System.Globalization;
using EqSim.Mutation;

const string Usage = """
    Changes the project's own models at random, and looks for a bug, a crash or a hang. Start it from the project's root.
      count SEED N         tries N seeds from SEED on
      minutes SEED N       tries seeds for N minutes
      only SEED...         tries these
      write SEED FOLDER    writes the files of one mutant
    """;
var clock = Stopwatch.StartNew();
switch (args)
{
    case ["count", var first, var count]:
        return Try(Enumerable.Range(Number(first), Number(count)));
    case ["minutes", var first, var minutes]:
        return Try(
            Enumerable.InfiniteSequence(Number(first), 1).TakeWhile(_ => clock.Elapsed.TotalMinutes < Number(minutes))
        );
    case ["only", .. var seeds]:
        return Try(seeds.Select(Number));
    case ["write", var seed, var folder]:
        Specimen mutant = new Mutator(new Corpus(".")).Mutate(Number(seed));
        mutant.WriteTo(folder);
        Console.WriteLine(mutant.Model);
        return 0;
    case ["worker", var root]:
        Supervisor.Serve(root);
        return 0;
    default:
        Console.Error.WriteLine(Usage);
        return 2;
}

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

int Try(IEnumerable<int> seeds)
{
    using var supervisor = new Supervisor(Environment.CurrentDirectory);
    SortedDictionary<string, int> counts = [];
    foreach (int seed in seeds)
    {
        string outcome = supervisor.Try(seed);
        string kind = outcome.Split(' ')[0];
        counts[kind] = counts.GetValueOrDefault(kind) + 1;
        if (kind == Trial.Fault)
        {
            Console.WriteLine($"{seed} {outcome}");
        }
    }

    Console.WriteLine(
        $"{counts.Values.Sum()} mutants in {clock.Elapsed.TotalSeconds:F0} s: {string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"))}"
    );
    return counts.ContainsKey(Trial.Fault) ? 1 : 0;
}
