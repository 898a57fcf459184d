using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>A running model, stopped at one instant, as a function of whichever of its values a study chooses. The run cannot go on afterwards.</summary>
internal sealed class FrozenModel
{
    private const int MostRounds = 1000;

    private readonly ModelPlan plan;
    private readonly int[] pres;
    private readonly int[] guesses;
    private readonly HashSet<int> unbound;
    private double[][] snapshot;

    public FrozenModel(Machine machine)
    {
        (Machine, plan, Tangents, Quantities) = (machine, machine.Plan, new Tangents(machine), new Quantities(machine));
        pres = [.. plan.DiscretePres, .. plan.ContinuousPres];
        guesses = [.. plan.Loops.Where(loop => loop.Kind == LoopKind.Nonlinear).SelectMany(loop => loop.Unknowns), .. plan.StateSets.SelectMany(set => set.Selection)];
        ILookup<bool, int> slots = plan.Variables.All.ToLookup(
            variable => variable.Traits.Settability == Settability.Computed || variable.Traits.Direction == PortDirection.Input, variable => variable.Slot);
        unbound = [.. slots[true].Except(slots[false]), .. plan.Destructors.Where((_, i) => i % 2 == 0)];
        (machine.Agenda, machine.IsAtEvent, machine.Context.Print) = (null, true, _ => { });
        machine.Run(Phase.DelayInputs);
        machine.Delays.Held = [.. plan.Delays.Select((_, line) => machine.Delays.Present(line))];
        machine.Run(Phase.Outputs);
        Array.ForEach(plan.ContinuousPres.Chunk(2).ToArray(), pair => Advance(pair[0], pair[1]));
        snapshot = Snapshot();
    }

    public Machine Machine { get; }

    public Tangents Tangents { get; }

    public Quantities Quantities { get; }

    /// <summary>Whether members would have come or gone, or messages been sent, since the values were loaded.</summary>
    public bool WouldChange { get; private set; }

    /// <summary>What steers an evaluation without being part of its point: the solutions of nonlinear loops, and the choice of states.</summary>
    public double[] Guesses => Array.ConvertAll(guesses, slot => Machine.Values[slot]);

    private IEnumerable<double[]> Stores => [Machine.Values, Machine.Delays.Held!, .. Machine.Tables.All.Select(table => table.Rows.Cells)];

    public double Read(Quantity quantity) => quantity.IsNegated ? 0 - At(quantity.Cell) : At(quantity.Cell);

    public Gradient? GradientOf(Quantity quantity) => Gradient.Combine(quantity.IsNegated ? -1 : 1, Tangents[quantity.Cell]);

    public void Warn(int code, string message, string? hint = null) => Machine.Context.Warn(new Diagnostic(code, message, Hint: hint) { Severity = Severity.Warning });

    /// <summary>The variables that patterns select, and their values.</summary>
    public (IReadOnlyList<PlanVariable> Variables, double[] Values) Select(IReadOnlyList<string> patterns)
    {
        var columns = new Columns(patterns);
        columns.Bind(Machine);
        if (columns.Unmatched.FirstOrDefault() is { } pattern)
        {
            throw VariableSelection.Unknown(plan.Name, pattern, Machine.Names.Own.All, "it may not exist in the present configuration");
        }

        double[] values = new double[columns.All.Count];
        columns.Read(Machine, values);
        return (columns.All, values);
    }

    /// <summary>Makes the present values those that every later load starts from.</summary>
    public void Keep() => snapshot = Snapshot();

    /// <summary>Goes back to the values that were kept, puts others in, and solves for the rest.</summary>
    /// <param name="differentiates">Whether each of the quantities becomes a column of the gradients.</param>
    /// <exception cref="EqSimException">The model cannot be solved there.</exception>
    public void Load(IReadOnlyList<Quantity> quantities, IReadOnlyList<double> values, bool differentiates, double[]? nearGuesses = null)
    {
        Machine.Context.Cancellation.ThrowIfCancellationRequested();
        foreach (var (kept, store) in snapshot.Zip(Stores))
        {
            kept.CopyTo(store, 0);
        }

        WouldChange = false;
        Machine.Values.Scatter(nearGuesses is null ? [] : guesses, nearGuesses);
        Put(quantities, values, differentiates);
    }

    /// <summary>Makes the present values of the quantities the columns of the gradients.</summary>
    public void Seed(IReadOnlyList<Quantity> quantities) => Put(quantities, [.. quantities.Select(Read)], differentiates: true);

    /// <summary>Iterates the discrete equations until they change nothing, then brings the derivatives up to date.</summary>
    /// <param name="ticking">If given, its due samples are taken, and reinits carried out. A search only moves the states, which is no cause for those.</param>
    public void Settle(TimeEvents? ticking)
    {
        bool isSampling = ticking?.Activate() == true;
        for (int round = 0; Round(ticking) || (isSampling && round == 0); round++)
        {
            if (round == MostRounds + pres.Length)
            {
                throw new EqSimException(Machine.Reports.At(RuntimeCodes.EndlessEvent, -1, "the discrete equations do not settle"));
            }
        }

        Tangents.Run(plan[Phase.Derivatives]);
        Tangents.Run(plan[Phase.DelayInputs]);
    }

    /// <summary>Chooses again the states that are chosen during a run. Tells whether there are any.</summary>
    public bool ReselectStates()
    {
        Machine.Run(Phase.StateSets);
        Array.ForEach(plan.StateSets, set => new StateSetSelector(Machine.Values, set).Update());
        return plan.StateSets.Length > 0;
    }

    private ref double At(Cell cell) => ref cell.Slot < 0 ? ref Machine.Delays.Held![~cell.Slot] : ref Machine.Tables.At(cell.Slot, cell.Row);

    private IEnumerable<Cell> CellsOf(int slot) => Enumerable.Range(0, Machine.Tables.ValuesOf(slot).Length).Select(row => new Cell(slot, row));

    private double[][] Snapshot() => [.. Stores.Select(store => store.ToArray())];

    private void Put(IReadOnlyList<Quantity> quantities, IReadOnlyList<double> values, bool differentiates)
    {
        Tangents.Clear();
        if (quantities.Any(quantity => quantity.SettingSlot >= 0))
        {
            PutParameters(quantities, values, differentiates);
        }

        for (int i = 0; i < quantities.Count; i++)
        {
            if (quantities[i].SettingSlot < 0)
            {
                (At(quantities[i].Cell), Tangents[quantities[i].Cell]) = (values[i], differentiates ? Gradient.Unit(i) : null);
            }
        }

        Settle(null);
    }

    // That phase also makes external objects and puts in start values, so only what follows from these parameters is taken from it.
    private void PutParameters(IReadOnlyList<Quantity> quantities, IReadOnlyList<double> values, bool differentiates)
    {
        foreach (var (column, parameter) in quantities.Index().Where(pair => pair.Item.SettingSlot >= 0))
        {
            (Machine.Values[parameter.SettingSlot], Tangents[new Cell(parameter.SettingSlot)]) = (values[column], Gradient.Unit(column));
        }

        Cell[] cells = [.. Enumerable.Range(0, Machine.Values.Length).SelectMany(CellsOf)];
        double[] before = Array.ConvertAll(cells, cell => At(cell));
        Tangents.Run(plan[Phase.Parameters]);
        Machine.DestroyObjects(except: []);
        foreach (var (cell, value) in cells.Zip(before).Where(pair => Tangents[pair.First] is null || unbound.Contains(pair.First.Slot)))
        {
            (At(cell), Tangents[cell]) = (value, null);
        }

        Tangents.Run(plan[Phase.Invariants]);
        if (!differentiates)
        {
            Tangents.Clear();
        }
    }

    private bool Round(TimeEvents? ticking)
    {
        Tangents.Run(plan[Phase.Event]);
        bool changed = false;
        if (ticking is not null)
        {
            Tangents.Run(plan[Phase.EventActions]);
            WouldChange |= plan.Structure?.Changes.Any(change => Machine.Tables.ValuesOf(change.Fires).ContainsAnyExcept(0)) == true;
            foreach (ActionPlan reinit in plan.EventActions.Where(action => action.Kind == ActionKind.Reinit))
            {
                foreach (Cell state in CellsOf(reinit.State).Where(state => At(state with { Slot = reinit.Fires }) != 0))
                {
                    (At(state), Tangents[state], changed) = (At(state with { Slot = reinit.Value }), Tangents[state with { Slot = reinit.Value }], true);
                }
            }

            ticking.Deactivate();
        }

        for (int i = 0; i < pres.Length; i += 2)
        {
            // Only when-clauses read the pre value of a continuous variable, and a loop that is solved again may move it by a rounding error.
            changed |= Advance(pres[i], pres[i + 1]) && i < plan.DiscretePres.Length;
        }

        return changed;
    }

    private bool Advance(int slot, int preSlot)
    {
        bool changed = false;
        foreach (Cell present in CellsOf(slot))
        {
            Cell pre = present with { Slot = preSlot };
            changed |= !At(pre).Equals(At(present)) || !Gradient.AreEqual(Tangents[pre], Tangents[present]);
            (At(pre), Tangents[pre]) = (At(present), Tangents[present]);
        }

        return changed;
    }
}
