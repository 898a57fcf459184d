using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>An equation of a branch that leaves no unknown to be solved for, so that a state must give way.</summary>
/// <param name="Candidates">The states that could, best first.</param>
/// <param name="Rivals">All the states that it ties together.</param>
internal sealed record BranchConstraint(SectionEquation Equation, List<Symbol> Candidates, List<Symbol> Rivals);

/// <summary>
/// Reduces the index of each branch by itself. Its equations are matched beside those of the sections around it, and
/// with no other mode's. One that finds no unknown is a constraint whatever the other modes are. It is differentiated,
/// with all that it reads, and each derivative joins the section of its equation.
/// </summary>
internal sealed class BranchReduction
{
    // A joint between two bodies takes two.
    private const int HighestOrder = 3;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly ModeSection root;
    private readonly ModeStorages storages;
    private readonly SharedNodes nodes;
    private readonly TrialMatching matching = new();
    private readonly TimeDerivatives derivatives;
    private readonly PartialDerivatives gradient;
    private readonly List<SectionEquation> added = [];
    private ModeSection present;

    public BranchReduction(EquationSystem system, ModeSection root, ModeStorages storages, SharedNodes nodes)
    {
        this.nodes = nodes;
        this.system = system;
        this.root = root;
        this.storages = storages;
        symbols = system.Symbols;
        present = root;
        derivatives = new TimeDerivatives(symbols, flaw => GiveUp($"in a branch, {flaw.Error.Message}"));
        gradient = new PartialDerivatives(system.Pool, symbols.IsBound, DerivativeKind.Time);
    }

    public List<BranchConstraint> Constraints { get; } = [];

    public void Run()
    {
        MatchRoot();
        nodes.Find(ContinuousIn);
        if (nodes.Any)
        {
            matching.Undo(mark: 0);
            root.Equations.ForEach(equation => equation.Determined = null);
            MatchRoot();
        }

        root.Choices.ForEach(Try);
    }

    private void GiveUp(string reason) =>
        system.Obstacles.KeepSwitches([system.Modes.PlaceOf(present.Choice!.Mode)], reason);

    private bool IsUnknown(int variable) =>
        symbols[variable] is { Kind: SymbolKind.Continuous } symbol
        && (!symbol.IsState || storages.IsConditional(symbol))
        && !nodes.Holds(symbol);

    private List<int> ContinuousIn(Equation equation) =>
        symbols
            .Finder.Smooth(
                system.Parameters.WithoutZeros(equation.Left),
                system.Parameters.WithoutZeros(equation.Right)
            )
            .FindAll(index => symbols[index].Kind == SymbolKind.Continuous);

    private int[] EdgesOf(Equation equation) =>
        [.. ContinuousIn(equation).Where(index => IsUnknown(index) && Solvability.IsOwn(symbols[index], equation))];

    private void MatchRoot()
    {
        var solvability = new Solvability(symbols);
        List<SectionEquation> all =
        [
            .. root.Equations,
            .. system
                .StateSets.SelectMany(set => set.Equations)
                .Select(equation => new SectionEquation(equation, equation, root)),
        ];
        foreach (SectionEquation equation in all)
        {
            bool isDiscrete =
                solvability.Running(equation.Running) is [var first, ..]
                && symbols[first].Kind != SymbolKind.Continuous;
            equation.Edges = isDiscrete ? [] : EdgesOf(equation.Running);
        }

        var complete = new Matching(symbols.Count, all.ConvertAll(equation => equation.Edges));
        complete.Complete();

        // What reads an unknown that is left to the modes, if only in another domain, depends on them too.
        ILookup<int, int> readers = Enumerable
            .Range(0, all.Count)
            .Where(row => complete.VariableOf(row) != Matching.None)
            .SelectMany(
                row => ContinuousIn(all[row].Running).FindAll(IsUnknown),
                (row, read) => (Read: read, Reader: complete.VariableOf(row))
            )
            .ToLookup(use => use.Read, use => use.Reader);
        HashSet<int> open =
        [
            .. Adjacency.Reach(
                readers.Select(read => read.Key).Where(unknown => complete.EquationOf(unknown) == Matching.None),
                unknown => readers[unknown]
            ),
        ];
        foreach (int row in Enumerable.Range(0, all.Count).Where(row => complete.VariableOf(row) != Matching.None))
        {
            int unknown = complete.VariableOf(row);
            matching.Assign(all[row], unknown);
            all[row].Determined = open.Contains(unknown) ? null : symbols[unknown];
        }
    }

    private void Try(ModeChoice choice)
    {
        Try(choice.Then);
        Try(choice.Else);
    }

    private void Try(ModeSection section)
    {
        if (system.Obstacles.Any)
        {
            return;
        }

        int mark = matching.Mark;
        int firstAdded = added.Count;
        present = section;
        List<SectionEquation> written = [.. section.Equations];
        storages.StatesOf(section).ForEach(Hold);
        written.ForEach(Place);
        foreach (
            SectionEquation equation in section.Equations.Where(equation =>
                matching.VariableOf(equation) != Matching.None
            )
        )
        {
            equation.Determined = symbols[matching.VariableOf(equation)];
        }

        section.Choices.ForEach(Try);
        matching.Undo(mark);

        // The derivatives of the equations around it stay.
        foreach (SectionEquation derivative in added.Skip(firstAdded).Where(one => !section.Encloses(one.Section)))
        {
            matching.Augment(derivative);
        }
    }

    // The branch takes the derivative of a variable, so that is a state here unless the sections around determine it.
    private void Hold(Symbol state)
    {
        var holds = new Equation(state.Node, state.Node, SystemLoader.OriginOf(state));
        var equation = new SectionEquation(holds, holds, present) { Edges = [state.Index], IsConstraint = true };
        if (
            !matching.Augment(equation)
            && Behind(equation) is { } behind
            && ModeJumps.StayWithinPoints(system, behind.Select(one => one.Running))
        )
        {
            DifferentiateSources(behind);
            storages.NoteDetermined(state, present);
        }
    }

    private void DifferentiateSources(List<SectionEquation> behind)
    {
        List<SectionEquation> sources = [.. behind.Skip(1).Where(source => !source.IsConstraint)];
        sources.ForEach(source => storages.NoteRate(symbols[matching.VariableOf(source)], source.Section));
        List<SectionEquation> derived = sources.ConvertAll(Differentiate);
        derived.ForEach(derivative => matching.Augment(derivative));
        added.AddRange(derived);
    }

    private void Place(SectionEquation equation)
    {
        equation.Edges = EdgesOf(equation.Running);
        for (int order = 0; !system.Obstacles.Any && !matching.Augment(equation); order++)
        {
            if (
                Behind(equation) is not { } behind
                || !ModeJumps.StayWithinPoints(system, behind.Select(one => one.Running))
            )
            {
                return;
            }

            // A branch that is singular by itself is wrong only if a run enters it.
            BranchConstraint constraint = ConstraintOf(behind);
            if (
                system.Parameters.FreezeZeros(behind.Select(one => one.Running.Residual))
                || (constraint.Rivals.Count == 0 && order == 0)
                || !MayDifferentiate(order)
            )
            {
                return;
            }

            Constraints.Add(constraint);
            DifferentiateSources(behind);
            equation = Differentiate(equation);
        }
    }

    // The equation, and then all that determine what it reads. Null if it may be solved through another domain.
    private List<SectionEquation>? Behind(SectionEquation constraint)
    {
        List<SectionEquation> behind = [constraint];
        HashSet<SectionEquation> seen = [constraint];
        for (int i = 0; i < behind.Count; i++)
        {
            foreach (int variable in ContinuousIn(behind[i].Running).Where(IsUnknown))
            {
                if (matching.EquationOf(variable) is not { } source)
                {
                    RequireScalars(behind);
                    return null;
                }

                behind.AddRange(seen.Add(source) ? [source] : []);
            }
        }

        return behind;
    }

    private void RequireScalars(List<SectionEquation> behind)
    {
        if (behind[0].Running.Origin.Domain is { HasAxes: true } domain)
        {
            system.Obstacles.Align(
                behind.Where(one => one.Running.DefinesView).Select(view => symbols[view.Running.Left])
            );
            system.Obstacles.SpellOut([domain], "a branch is solved for what its elements share");
        }
    }

    private bool MayDifferentiate(int order)
    {
        if (system.StateSets.Count > 0 || order == HighestOrder)
        {
            GiveUp("a branch has a constraint, and no one choice of states holds for the whole run");
        }

        return !system.Obstacles.Any;
    }

    private SectionEquation Differentiate(SectionEquation equation)
    {
        Equation integral = equation.Running;
        var running = new Equation(
            derivatives.Of(integral.Left, integral.Origin),
            derivatives.Of(integral.Right, integral.Origin),
            integral.Origin
        )
        {
            Integral = integral,
            ReadsOtherRows = integral.ReadsOtherRows,
        };
        var derivative = new SectionEquation(running, running, equation.Section) { Edges = EdgesOf(running) };
        equation.IsConstraint = true;
        system.Modes.Constrained.UnionWith(
            equation.Section == root ? [] : ContinuousIn(integral).Select(index => symbols[index])
        );
        equation.Section.Equations.Add(derivative);
        return derivative;
    }

    private BranchConstraint ConstraintOf(List<SectionEquation> behind)
    {
        // An equation that only says that a variable is a state has two equal sides.
        behind = behind.FindAll(equation => equation == behind[0] || equation.Running.Left != equation.Running.Right);
        Dictionary<int, int> rowOf = Enumerable
            .Range(1, behind.Count - 1)
            .ToDictionary(row => matching.VariableOf(behind[row]));
        List<Dictionary<int, Expr?>> rows = behind.ConvertAll(equation =>
            gradient.Of(equation.Running.Residual, index => symbols[index].Kind == SymbolKind.Continuous)
        );
        List<Symbol> rivals = [.. Tied(rows, rowOf.Keys).Select(index => symbols[index])];
        IEnumerable<int> SteadyIn(int row) =>
            rows[row]
                .Where(entry => entry.Value is not null && symbols.IsInvariant(entry.Value))
                .Select(entry => entry.Key);
        HashSet<int> steady =
        [
            .. Adjacency.Reach(SteadyIn(0), variable => rowOf.TryGetValue(variable, out int row) ? SteadyIn(row) : []),
        ];

        // What a dynamic component has no value for must take the one that it meets.
        List<Symbol> candidates =
        [
            .. rivals
                .Where(state => rivals.Count == 1 || steady.Contains(state.Index))
                .Where(state =>
                    state.IsState && Solvability.IsOwn(state, behind[0].Running) && storages.MayGiveWay(state, present)
                )
                .OrderBy(state =>
                    system.Modes.PartOf(state) is null ? 2
                    : state.IsFixed ? 1
                    : 0
                )
                .ThenBy(state => DummyDerivatives.ClaimToBeState(state, hasConstantEntry: true)),
        ];
        return new BranchConstraint(behind[0], candidates, rivals);
    }

    // The states that are left in the constraint once the unknowns are eliminated from it.
    private IEnumerable<int> Tied(List<Dictionary<int, Expr?>> rows, IEnumerable<int> unknowns)
    {
        double Magnitude(int column, Expr? entry) =>
            entry is null ? ParameterValues.Arbitrary(column)
            : system.Parameters.AtFirstPoint(entry) is var value && double.IsFinite(value) ? value
            : system.Parameters.Arbitrary(entry);
        var selection = new ColumnSelection(
            rows.ConvertAll(row => row.Select(entry => (entry.Key, Magnitude(entry.Key, entry.Value))))
        );
        return unknowns.All(unknown => selection.TryTake(unknown)) ? selection.RemainingColumns : [];
    }
}
