using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Needs a system with its states chosen by the equations outside all modes. Takes the merged equations apart,
/// works out what each branch needs beside the equations that always hold, and merges them again. So the work is done
/// once for each branch, and for no combination; <see cref="ModeProbes"/> has the run check those.
/// </summary>
internal sealed class ModeAnalysis(EquationSystem system, List<Equation> equations, LateInlining inlining)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly SystemModes modes = system.Modes;
    private readonly Rewriter forRun = Specialisation.ForRun(system.Pool);
    private readonly ModeSection root = new(null);

    /// <summary>Afterwards the first equations of the run again correspond to the system's own.</summary>
    public void Run()
    {
        RequireModesAtHand();
        if (system.Obstacles.Any)
        {
            return;
        }

        Dictionary<Symbol, ModePart> parts = modes.Parts.ToDictionary(part => part.Existed);
        foreach (
            Equation definition in equations.Where(equation =>
                equation.Target is { } target && parts.ContainsKey(target)
            )
        )
        {
            parts[definition.Target!].Exists = definition.Right;
        }

        TakeApart();
        var storages = new ModeStorages(system, root);
        var nodes = new SharedNodes(system, root);
        var reduction = new BranchReduction(system, root, storages, nodes);
        reduction.Run();
        if (!system.Obstacles.Any)
        {
            nodes.Complete(reduction.Constraints, storages);
            storages.Complete(reduction.Constraints);
            nodes.Start(reduction.Constraints);
        }

        if (!system.Obstacles.Any)
        {
            PutTogether(new BranchPairing(system, root).Merge(), storages.Definitions);
        }
    }

    private void RequireModesAtHand()
    {
        IEnumerable<Symbol> ofParts = symbols.All.Where(symbol =>
            symbol.Declaration is { IsOfPart: true, Form: VariableForm.Stored, Variability: > Variability.Parameter }
        );
        if (system.Model.HasSets && ofParts.Any(symbol => modes.PartOf(symbol) is null))
        {
            system.Obstacles.SpellOut([], "the variables of a dynamic component are not solved for together");
        }

        foreach (Equation view in equations.Where(equation => Gather.Of(equation.Right) is not null))
        {
            if (symbols.Finder.All(view.Right).Exists(index => SystemModes.IsCondition(symbols[index].Root)))
            {
                system.Obstacles.SpellOut([view.Origin.Domain], "its elements follow the modes of others");
            }
        }
    }

    private void TakeApart()
    {
        var solvability = new Solvability(symbols);
        HashSet<Equation> differentiated =
        [
            .. equations.Select(equation => equation.Integral).OfType<Equation>().Select(inlining.Inline),
        ];
        foreach (var (index, running) in equations.Select((equation, index) => (index, equation)))
        {
            Equation written = index < system.Equations.Count ? system.Equations[index] : running;
            bool isOfBranches =
                modes.Decide(running)
                && solvability.Running(running) is [var first, ..]
                && symbols[first].Kind == SymbolKind.Continuous;
            if (isOfBranches)
            {
                modes.Rates.UnionWith(
                    running.Variables(symbols.Finder).Where(read => symbols[read].Integral is not null)
                );
                Add(written, root);
            }
            else
            {
                root.Equations.Add(
                    new SectionEquation(written, running, root) { IsConstraint = differentiated.Contains(running) }
                );
            }
        }
    }

    private void Add(Equation written, ModeSection section)
    {
        if ((modes.Outermost(written.Left) ?? modes.Outermost(written.Right)) is not { } mode)
        {
            section.Equations.Add(new SectionEquation(written, written.Map(forRun), section));
            return;
        }

        ModeChoice choice = section.ChoiceOf(mode);
        Add(written.Map(side => modes.Given(side, mode, holds: true)), choice.Then);
        Add(written.Map(side => modes.Given(side, mode, holds: false)), choice.Else);
    }

    private void PutTogether(List<Equation> merged, List<Equation> definitions)
    {
        List<SectionEquation> written = root.Equations.FindAll(equation => equation.Running.Integral is null);
        system.Equations.Clear();
        system.Equations.AddRange([.. written.Select(equation => equation.Written), .. merged, .. definitions]);
        equations.Clear();
        equations.AddRange(written.Select(equation => equation.Running));
        equations.AddRange(merged.Concat(definitions).Select(equation => equation.Map(forRun)));
        equations.AddRange(
            root.Equations.Select(equation => equation.Running).Where(equation => equation.Integral is not null)
        );
    }
}
