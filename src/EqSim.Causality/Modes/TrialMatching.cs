namespace EqSim.Causality;

/// <summary>
/// A matching to which the equations of a branch can be added, and from which they can be taken again.
/// </summary>
internal sealed class TrialMatching
{
    private readonly Dictionary<int, SectionEquation> equationOf = [];
    private readonly Dictionary<SectionEquation, int> variableOf = [];
    private readonly Stack<(SectionEquation Equation, int Before)> journal = new();

    /// <summary>A point to return to.</summary>
    public int Mark => journal.Count;

    public SectionEquation? EquationOf(int variable) => equationOf.GetValueOrDefault(variable);

    /// <summary><see cref="Matching.None"/> if it has none.</summary>
    public int VariableOf(SectionEquation equation) => variableOf.GetValueOrDefault(equation, Matching.None);

    public void Assign(SectionEquation equation, int variable)
    {
        journal.Push((equation, VariableOf(equation)));
        Move(equation, variable);
    }

    /// <summary>Along a shortest path, so that the work stays near the equation.</summary>
    public bool Augment(SectionEquation start)
    {
        Dictionary<int, SectionEquation> reachedBy = [];
        var pending = new Queue<SectionEquation>([start]);
        while (pending.TryDequeue(out SectionEquation? equation))
        {
            foreach (int variable in equation.Edges.Where(variable => reachedBy.TryAdd(variable, equation)))
            {
                if (EquationOf(variable) is { } next)
                {
                    pending.Enqueue(next);
                    continue;
                }

                for (int free = variable; free != Matching.None; )
                {
                    int released = VariableOf(reachedBy[free]);
                    Assign(reachedBy[free], free);
                    free = released;
                }

                return true;
            }
        }

        return false;
    }

    public void Undo(int mark)
    {
        while (journal.Count > mark)
        {
            var (equation, before) = journal.Pop();
            Move(equation, before);
        }
    }

    private void Move(SectionEquation equation, int variable)
    {
        equationOf.Remove(VariableOf(equation));
        variableOf[equation] = variable;
        if (variable != Matching.None)
        {
            equationOf[variable] = equation;
        }
    }
}
