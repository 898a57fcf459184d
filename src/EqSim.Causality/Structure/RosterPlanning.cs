using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans the rosters and the message ports of a configuration.</summary>
internal sealed class RosterPlanning(CausalModel model, SlotMap slots, ScheduleCompiler compiler, SourceCatalog sources)
{
    private readonly EquationSystem system = model.System;
    private readonly SymbolCatalog symbols = model.System.Symbols;
    private readonly Dictionary<int, ActionLowering> initialActions = [];
    private readonly List<Block> atBirth = [];
    private readonly Dictionary<int, PairPlan> pairs = [];
    private readonly List<RowChoice> choices = [];
    private readonly List<(BirthPlan Birth, int[] States, int[] Derivatives, int[] Nominals)> parts = [];

    /// <summary>After <see cref="Compile"/>.</summary>
    public PortTiesPlan Ties { get; private set; } = new([], []);

    /// <summary>Collects what each new row of a roster does first.</summary>
    public ActionLowering InitialActionsOf(int roster)
    {
        if (!initialActions.TryGetValue(roster, out ActionLowering? actions))
        {
            actions = new ActionLowering(system, compiler, sources);
            initialActions[roster] = actions;
        }

        return actions;
    }

    /// <summary>Has each new row of the statement's roster compute it along with its initial values.</summary>
    public void AddToBirth(Assignment statement)
    {
        InitialActionsOf(statement.Roster);
        atBirth.Add(statement);
    }

    /// <summary>Tells how the matrix of a state set follows from the values in a row.</summary>
    public void NoteChoice(StateSet set, List<Block> statements, List<Expr> entries) =>
        choices.Add(
            new RowChoice(
                set.Rosters[0],
                statements,
                [.. entries, .. set.Candidates.Select(candidate => candidate.Node)]
            )
        );

    /// <param name="states">Those of all rosters.</param>
    /// <param name="derivatives">For each, what the integrator reads.</param>
    /// <param name="jumps">Null if nothing jumps when a member comes.</param>
    public void Compile(Symbol[] states, Symbol[] derivatives, JumpPlanning? jumps)
    {
        Ties = system.Model.Structure?.PortTies is { Count: > 0 } ties ? PlanTies(ties) : Ties;
        var slicing = new Slicing();
        var none = new BirthPlan([], [], [], [], []);
        ILookup<int, int> statesOf = Enumerable.Range(0, states.Length).ToLookup(index => states[index].Roster);
        ILookup<int, Expr> divisorsOf = system.RowDivisors.ToLookup(divisor => symbols.Domains.Of(divisor).Roster);
        for (int roster = 1; roster <= system.Rosters.Count; roster++)
        {
            BirthPlan birth = none;
            if (system.Rosters[roster - 1].Pairing is { } pairing)
            {
                pairs[roster] = new PairPlanning(model, slots, compiler).Plan(roster, pairing);
            }
            else if (model.Births.ContainsKey(roster) || initialActions.ContainsKey(roster))
            {
                birth = PlanBirth(roster, jumps, slicing);
            }

            if (divisorsOf.Contains(roster) && system.Rosters[roster - 1].Template is not null)
            {
                List<Block> screening = [];
                Expr anyIsZero = system.Pool.Reduce(
                    Op.Or,
                    [.. divisorsOf[roster].Select(divisor => system.Pool.Apply(Op.Equal, divisor, system.Pool.Zero))]
                );
                birth = birth with
                {
                    IsDegenerate = slots.Of(compiler.Temporary(anyIsZero, screening, default)),
                    Screening = compiler.Compile(screening, hoists: false),
                };
            }

            Symbol[] own = [.. statesOf[roster].Select(index => states[index])];
            parts.Add(
                (
                    birth,
                    slots.Of(own),
                    slots.Of(statesOf[roster].Select(index => derivatives[index])),
                    compiler.Nominals(own)
                )
            );
        }
    }

    /// <summary>Call this last, when every column has its slot.</summary>
    public RosterPlan[] Rosters(ParameterPlanning parameters)
    {
        ILookup<int, Symbol> columns = (parts.Count == 0 ? [] : symbols.All)
            .Where(symbol => symbol.Roster > 0 && slots.Has(symbol))
            .ToLookup(symbol => symbol.Roster);
        return
        [
            .. system.Rosters.Select(
                (roster, i) =>
                    new RosterPlan(
                        roster.Name,
                        roster.Declaration,
                        SlotOf(roster.Size),
                        SlotOf(roster.Position),
                        SlotOf(roster.Serial),
                        [.. roster.Inputs.Select(SlotOf)],
                        roster.Template,
                        slots.Of(columns[i + 1].Where(symbol => roster.Position >= 0 || !IsPosition(symbol))),
                        parts[i].States,
                        parts[i].Derivatives,
                        parts[i].Nominals,
                        parts[i].Birth
                    )
                    {
                        LeastMembers = roster.LeastMembers,
                        CausesJumps = model.Impulses?.Rosters.Contains(i + 1) == true,
                        Leaving = system.Arrival.LeavingOf(i + 1) is { } flag && slots.Has(flag) ? slots.Of(flag) : -1,
                        Lasting = parameters.LastingOf(i + 1),
                        Nesting = roster.Nesting?.Renumbered(SlotOf),
                        Pairs = pairs.GetValueOrDefault(i + 1),
                    }
            ),
        ];
    }

    public PortPlan[] Ports(HashSet<int> lingering) =>
        [
            .. (system.Model.Structure?.Ports ?? []).Select(port => new PortPlan(
                port.Name,
                SlotOf(port.Size),
                port.Roster,
                [.. port.Fields.Select(SlotOf)],
                lingering.Contains(port.Size)
            )),
        ];

    private PortTiesPlan PlanTies(IReadOnlyList<PortTie> ties)
    {
        var reads = new RunReads(symbols, slots, compiler);
        PortTie[] ways = [.. ties.Select(tie => tie with { From = reads.SlotOf(tie.From), To = reads.SlotOf(tie.To) })];
        return new PortTiesPlan(ways, compiler.Compile(reads.From(model.Running.AtEvents)));
    }

    private BirthPlan PlanBirth(int roster, JumpPlanning? jumps, Slicing slicing)
    {
        ActionLowering actions = InitialActionsOf(roster);
        InitialSystem initial = model.Births.GetValueOrDefault(roster) ?? new InitialSystem([], [], [], []);
        List<Block> befores = [.. jumps?.ForBirth(roster) ?? [], .. atBirth.Where(block => block.Roster == roster)];
        List<RowChoice> own = choices.FindAll(choice => choice.Roster == roster);
        List<Block> matrices = [.. own.SelectMany(choice => choice.Statements)];
        var birth = Birth.Of(
            system,
            roster,
            initial with
            {
                Surplus = initial.Surplus.FindAll(equation => jumps?.IsStart(equation) != true),
            },
            actions
                .Blocks.Concat(befores)
                .Concat(matrices)
                .SelectMany(block => block.Expressions)
                .Concat(actions.Leaves)
                .Concat(own.SelectMany(choice => choice.Leaves)),
            model.Running.AtEvents,
            slicing
        );
        List<Block> secondLook = birth.SecondLook(symbols, model.Running.AtEvents, mayJump: jumps is not null);
        return new BirthPlan(
            compiler.Compile([.. birth.Initial, .. befores], hoists: false),
            compiler.Compile(birth.Surroundings, hoists: false),
            compiler.Compile(actions.Blocks, hoists: false),
            actions.Plans(),
            [.. actions.Changes]
        )
        {
            IsInOrder = birth.ReadsOtherRows,
            StateMatrices = compiler.Compile(matrices, hoists: false),
            SecondLook = compiler.Compile(secondLook, hoists: false),
        };
    }

    private static bool IsPosition(Symbol symbol) =>
        symbol.Name.EndsWith(FlatRoster.PositionSuffix, StringComparison.Ordinal) && symbol.Kind == SymbolKind.Input;

    private int SlotOf(int variable) => variable < 0 ? -1 : slots.Of(symbols[variable]);

    private sealed record RowChoice(int Roster, List<Block> Statements, List<Expr> Leaves);
}
