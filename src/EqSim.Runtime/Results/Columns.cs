using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>The columns of a result, and where the present configuration holds those that it has.</summary>
internal sealed class Columns(IReadOnlyList<string> patterns)
{
    private readonly List<PlanVariable> all = [];
    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);
    private readonly HashSet<string> unmatched = [.. patterns.Where(pattern => pattern != "time")];
    private PlanVariable[] present = [];
    private int[]? presentPositions;

    public IReadOnlyList<PlanVariable> All => all;

    public IEnumerable<string> Unmatched => unmatched;

    /// <summary>Tells whether this is the first binding, or there are new columns.</summary>
    public bool Bind(Machine machine)
    {
        int known = presentPositions is null ? -1 : all.Count;
        if (machine.Plan.Structure is null)
        {
            present = VariableSelection.Select(machine.Plan, patterns);
            unmatched.Clear();
            all.AddRange(present);
            presentPositions = [.. Enumerable.Range(0, present.Length)];
            return true;
        }

        present = VariableSelection.Select(machine.Variables, patterns, (pattern, count) => unmatched.RemoveWhere(other => count > 0 && other == pattern));
        all.AddRange(present.Where(variable => positions.TryAdd(variable.Name, positions.Count)));
        presentPositions = Array.ConvertAll(present, variable => positions[variable.Name]);
        return all.Count > known;
    }

    /// <summary>A variable that does not exist reads as NaN. One that exists must be finite.</summary>
    public void Read(Machine machine, double[] row)
    {
        if (present.Length < row.Length)
        {
            Array.Fill(row, double.NaN);
        }

        bool isFinite = true;
        for (int i = 0; i < present.Length; i++)
        {
            isFinite &= double.IsFinite(row[presentPositions![i]] = present[i].Read(machine.Values));
        }

        if (!isFinite)
        {
            machine.Reports.RequireFinite(present, Phase.Event);
        }
    }
}
