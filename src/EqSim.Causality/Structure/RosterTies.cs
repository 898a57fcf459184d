using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Follows the equations of a flat model from some variables to a roster. What they lead to may be sound only with the
/// members spelt out: a size or a sum of parameters is then a constant, and a loop over no members is no equation.
/// </summary>
internal static class RosterTies
{
    /// <summary>The number of a roster that a chain of equations ties to any of the variables, or 0.</summary>
    public static int Find(FlatModel model, IEnumerable<int> variables)
    {
        if (model.Structure is not { Rosters.Count: > 0 } structure)
        {
            return 0;
        }

        HashSet<int> tied = Reach(model, variables);
        IEnumerable<int> rosters = Enumerable.Range(1, structure.Rosters.Count);
        HashSet<int> owners = [.. tied.Select(variable => model.Variables[variable].Roster)];
        return rosters
            .Where(roster => owners.Contains(roster) || tied.Contains(structure.Rosters[roster - 1].Size))
            .OrderBy(roster => structure.Rosters[roster - 1].Kind)
            .FirstOrDefault();
    }

    private static HashSet<int> Reach(FlatModel model, IEnumerable<int> variables)
    {
        var finder = new VariableFinder();
        ILookup<int, List<int>> equationsOf = model
            .Equations.Concat(model.InitialEquations)
            .Select(equation => ReadBy(equation, model, finder))
            .SelectMany(read => read, (read, variable) => (Variable: variable, Read: read))
            .ToLookup(pair => pair.Variable, pair => pair.Read);
        HashSet<int> reached = [.. variables.Where(variable => variable < model.Variables.Count)];
        HashSet<List<int>> followed = [];
        var pending = new Stack<int>(reached);
        while (pending.TryPop(out int variable))
        {
            // A parameter that two equations share does not make one depend on the other.
            if (model.Variables[variable].Variability <= Variability.Parameter)
            {
                continue;
            }

            foreach (int next in equationsOf[variable].Where(followed.Add).SelectMany(read => read).Where(reached.Add))
            {
                pending.Push(next);
            }
        }

        return reached;
    }

    // An equation in a loop over the members belongs to their roster, even if it reads none of them.
    private static List<int> ReadBy(FlatEquation equation, FlatModel model, VariableFinder finder)
    {
        List<int> read = [.. finder.All(equation.Left, equation.Right)];
        if (equation.Origin.Roster > 0)
        {
            read.Add(model.Structure!.Rosters[equation.Origin.Roster - 1].Size);
        }

        return read;
    }
}
