using EqSim.Equations;

namespace EqSim.Compiler;

/// <summary>
/// What the flattener asked about a configuration, and was told. Any situation with the same answers has the same flat
/// model.
/// </summary>
internal sealed class Answers
{
    private readonly Dictionary<string, bool> switches = new(StringComparer.Ordinal);
    private readonly Dictionary<string, object[]> populations = new(StringComparer.Ordinal);
    private readonly List<(string Population, int Count, bool Holds)> sizes = [];

    /// <summary>Answers from a situation, and notes the answers here.</summary>
    public IStructure Recording(ISituation situation) => new RecordingStructure(this, situation);

    public bool Fit(ISituation situation)
    {
        bool HasMembers(string population, object[] expected)
        {
            var members = situation.MembersOf(population);
            return members.Count == expected.Length && members.SequenceEqual(expected);
        }

        return sizes.TrueForAll(size => situation.MembersOf(size.Population).Count >= size.Count == size.Holds)
            && populations.All(pair => HasMembers(pair.Key, pair.Value))
            && switches.All(pair => (situation.Holds(pair.Key) ?? pair.Value) == pair.Value);
    }

    private sealed class RecordingStructure(Answers answers, ISituation situation) : IStructure
    {
        public bool Holds(string switchName, Func<double, Func<string, double?>, bool> guess)
        {
            bool holds = situation.Holds(switchName)
                ?? guess(situation.Time, variable => situation.SettingOf(variable) ?? situation.ValueOf(variable));
            answers.switches[switchName] = holds;
            return holds;
        }

        public IReadOnlyList<object> MembersOf(string population)
        {
            object[] members = [.. situation.MembersOf(population)];
            answers.populations[population] = members;
            return members;
        }

        public bool HasAtLeast(string population, int count)
        {
            bool holds = situation.MembersOf(population).Count >= count;
            answers.sizes.Add((population, count, holds));
            return holds;
        }
    }
}
