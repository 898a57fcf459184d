using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The variables that are states in some modes only: because only some branches take their derivatives, or because they
/// give way to a branch's constraint. Each becomes an unknown, and a store becomes the state. The two are equal in the
/// sections that leave the variable free.
/// </summary>
internal sealed class ModeStorages
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly SystemModes modes;
    private readonly ModeSection root;
    private readonly ILookup<Symbol, ReinitAction> reinits;

    // For the variables with derivatives that only some branches determine: where those do.
    private readonly Dictionary<Symbol, SectionValues> hasRate = [];
    private readonly Dictionary<Symbol, SectionValues> isState = [];
    private readonly Dictionary<ModeSection, List<Symbol>> statesOf = [];
    private readonly HashSet<Symbol> conditional = [];

    public ModeStorages(EquationSystem system, ModeSection root)
    {
        this.system = system;
        this.root = root;
        symbols = system.Symbols;
        modes = system.Modes;
        reinits = system.Actions.OfType<ReinitAction>().ToLookup(StateOf);
        FindConditional();
    }

    /// <summary>Of the stores' derivatives, and of whether each is in use.</summary>
    public List<Equation> Definitions { get; } = [];

    /// <summary>Whether only some branches take its derivative.</summary>
    public bool IsConditional(Symbol state) => conditional.Contains(state);

    /// <summary>Those of the conditional ones whose derivatives a section's own equations take.</summary>
    public List<Symbol> StatesOf(ModeSection section) => statesOf.GetValueOrDefault(section) ?? [];

    /// <summary>Notes that a variable is a state in a section, and nowhere else unless that is noted too.</summary>
    public void NoteState(Symbol variable, ModeSection section)
    {
        NoteRate(variable, section);
        ValuesOf(isState, variable, otherwise: false).Set(section, true);
    }

    public bool MayGiveWay(Symbol state, ModeSection section) =>
        state.StateSelect != StateSelect.Always
        || (reinits.Contains(state) && reinits[state].All(reinit => section.Given(reinit.Guard, modes).IsZero));

    /// <summary>Notes that the derivative of an equation in a section determines that of a variable.</summary>
    public void NoteRate(Symbol variable, ModeSection section)
    {
        if (section != root)
        {
            ValuesOf(hasRate, variable, otherwise: false).Set(section, true);
        }
    }

    /// <summary>
    /// Notes that a conditional one is no state in a section, for all that its derivative is taken there.
    /// </summary>
    public void NoteDetermined(Symbol state, ModeSection section)
    {
        isState[state].Set(section, false);
        if (!MayGiveWay(state, section))
        {
            KeepSwitches(isState[state], $"{state.Name} must be a state in every branch");
        }
    }

    /// <summary>Chooses the states that give way, and adds the equations that each section then lacks.</summary>
    public void Complete(List<BranchConstraint> constraints)
    {
        Choose(constraints);
        if (system.Obstacles.Any)
        {
            return;
        }

        foreach (var (variable, where) in hasRate)
        {
            if (where.HasRivals || variable.Derivative is null)
            {
                KeepSwitches(where, $"several modes need the derivative of {variable.Name}");
                return;
            }

            foreach (ModeSection section in where.Where(false))
            {
                Add(section, variable.Derivative, system.Pool.Zero, isConstraint: false);
            }
        }

        foreach (var (variable, where) in isState)
        {
            AddStore(variable, where);
        }

        new StoreStarts(system).Move(constraints);
        EquationSystem.MapAll(system.Actions, action => action is ReinitAction reinit ? OnStore(reinit) : action);
    }

    private Symbol StateOf(ReinitAction reinit) =>
        symbols[reinit.State.Op == Op.Negate ? reinit.State[0] : reinit.State];

    private ReinitAction OnStore(ReinitAction reinit) =>
        modes.Stores.GetValueOrDefault(StateOf(reinit))?.Store.Node is { } store
            ? reinit with
            {
                State = reinit.State.Op == Op.Negate ? -store : store,
            }
            : reinit;

    private void KeepSwitches(SectionValues where, string reason) =>
        system.Obstacles.KeepSwitches(where.Modes.Select(modes.PlaceOf), reason);

    private SectionValues ValuesOf(Dictionary<Symbol, SectionValues> all, Symbol variable, bool otherwise)
    {
        all.TryAdd(variable, new SectionValues(root, otherwise));
        return all[variable];
    }

    private IEnumerable<Symbol> DifferentiatedIn(params ReadOnlySpan<Expr> expressions) =>
        [.. symbols.Finder.All(expressions).Select(index => symbols[index].Integral).OfType<Symbol>()];

    private void FindConditional()
    {
        IEnumerable<Expr> others =
        [
            .. root.Equations.SelectMany(equation => new[] { equation.Written.Left, equation.Written.Right }),
            .. system.Actions.SelectMany(action =>
                action.Expressions().Select(part => system.Pool.If(action.Guard, part, system.Pool.Zero))
            ),
            .. system.Switches.Select(condition => condition.Condition),
            .. system.Delays.Select(delay => delay.Input),
        ];
        ILookup<Symbol, Expr> readers = others
            .SelectMany(reader => DifferentiatedIn(reader), (reader, state) => (reader, state))
            .ToLookup(use => use.state, use => use.reader);
        var uses =
            from section in root.All.Skip(1)
            from equation in section.Equations
            from state in DifferentiatedIn(equation.Written.Left, equation.Written.Right)
            where state is { IsState: true, Derivative.Derivative: null }
            group equation by state;
        foreach (
            var users in uses.Where(users => users.All(equation => Solvability.IsOwn(users.Key, equation.Running)))
        )
        {
            Symbol state = users.Key;
            List<ModeSection> sections = [.. users.Select(equation => equation.Section).Distinct()];
            var where = new SectionValues(root, otherwise: false);
            sections.ForEach(section => where.Set(section, true));
            List<ModeSection> without = [.. where.Where(false)];
            bool IsReadIn(ModeSection section) =>
                readers[state].Any(reader => DifferentiatedIn(section.Given(reader, modes)).Contains(state));
            if (without.Count > 0 && !where.HasRivals && !without.Exists(IsReadIn))
            {
                AddConditional(state, sections, without);
            }
        }
    }

    private void AddConditional(Symbol state, List<ModeSection> with, List<ModeSection> without)
    {
        conditional.Add(state);
        foreach (ModeSection section in with.Where(one => !with.Exists(other => other != one && other.Encloses(one))))
        {
            NoteState(state, section);
            statesOf.TryAdd(section, []);
            statesOf[section].Add(state);
        }

        if (!without.TrueForAll(section => MayGiveWay(state, section)))
        {
            KeepSwitches(isState[state], $"{state.Name} must be a state in every branch");
        }
    }

    // Constraints that share a state cannot hold at once, so each gets one of its own where there are enough.
    private void Choose(List<BranchConstraint> constraints)
    {
        List<List<BranchConstraint>> groups =
        [
            .. constraints
                .GroupBy(one => (one.Equation.Section.Path.Last().Choice, one.Candidates.FirstOrDefault()))
                .SelectMany(NeverTogether),
        ];
        int[] SuitingAll(List<BranchConstraint> group) =>
            [
                .. group[0]
                    .Candidates.Where(state => group.TrueForAll(one => one.Candidates.Contains(state)))
                    .Select(state => state.Index),
            ];
        var matching = new Matching(symbols.Count, groups.ConvertAll(SuitingAll));
        matching.Complete();
        foreach (int row in Enumerable.Range(0, groups.Count).OrderBy(row => matching.VariableOf(row) == Matching.None))
        {
            groups[row]
                .ForEach(constraint =>
                    GiveWay(
                        constraint,
                        matching.VariableOf(row) == Matching.None ? null : symbols[matching.VariableOf(row)]
                    )
                );
        }
    }

    private static List<List<BranchConstraint>> NeverTogether(IEnumerable<BranchConstraint> constraints)
    {
        List<List<BranchConstraint>> groups = [];
        foreach (BranchConstraint constraint in constraints)
        {
            if (
                groups.Find(group =>
                    group.TrueForAll(other => other.Equation.Section.Excludes(constraint.Equation.Section))
                ) is
                { } suiting
            )
            {
                suiting.Add(constraint);
            }
            else
            {
                groups.Add([constraint]);
            }
        }

        return groups;
    }

    /// <param name="own">Null if it must share one.</param>
    private void GiveWay(BranchConstraint constraint, Symbol? own)
    {
        SectionEquation equation = constraint.Equation;
        bool IsFree(Symbol state) =>
            isState.GetValueOrDefault(state) is not { } where || equation.Section.All.All(where.At);
        equation.Determined = own ?? constraint.Candidates.Find(IsFree);
        if (equation.Determined is { } state)
        {
            ValuesOf(isState, state, otherwise: true).Set(equation.Section, false);
            return;
        }

        system.Obstacles.KeepSwitches(
            [modes.PlaceOf(equation.Section.Choice!.Mode)],
            $"no one state can give way to {symbols.Print(equation.Running)} for the whole run"
        );
    }

    private void AddStore(Symbol variable, SectionValues where)
    {
        ExprPool pool = system.Pool;
        Origin origin = SystemLoader.OriginOf(variable);
        Symbol store = Companion(variable, "$store");
        Expr isFree = where.ToExpression(pool);
        Symbol flag = Flag(variable, "$isState", isFree);
        store.IsState = true;
        modes.Rates.UnionWith([symbols.DerivativeOf(store).Index, variable.Derivative!.Index]);
        variable.IsState = false;
        Definitions.Add(
            new Equation(
                symbols.DerivativeOf(store).Node,
                pool.If(isFree, variable.Derivative!.Node, pool.Zero),
                origin
            )
        );
        Expr rateIsKnown = hasRate.GetValueOrDefault(variable)?.ToExpression(pool) ?? pool.One;
        modes.Stores[variable] = new ModeStore(variable, store, flag, rateIsKnown)
        {
            MayBeState = !isFree.IsZero,
            RateIsKnown =
                rateIsKnown.IsConstant ? null
                : rateIsKnown == isFree ? flag
                : Flag(variable, "$hasRate", rateIsKnown),
        };
        modes.Doubtful.UnionWith(where.Modes.Select(modes.PlaceOf));
        Tie(variable, store, root, where);
    }

    private Symbol Flag(Symbol variable, string role, Expr value)
    {
        Symbol flag = symbols.Add(
            SymbolKind.Discrete,
            ScalarType.Boolean,
            $"{variable.Name}.{role}",
            domain: variable.Domain
        );
        Definitions.Add(new Equation(flag.Node, value, SystemLoader.OriginOf(variable), flag));
        return flag;
    }

    private Symbol Companion(Symbol variable, string role)
    {
        var declaration = new FlatVariable(
            $"{variable.Name}.{role}",
            ScalarType.Real,
            Variability.Continuous,
            SystemLoader.OriginOf(variable).Span
        )
        {
            Domain = variable.Domain,
            IsGenerated = true,
        };
        Symbol companion = symbols.Add(SymbolKind.Continuous, ScalarType.Real, declaration.Name, declaration);
        companion.Nominal = variable.Nominal;
        return companion;
    }

    // Where several modes can take the variable from its store, each can break one link of a chain between the two.
    private void Tie(Symbol near, Symbol far, ModeSection section, SectionValues where)
    {
        List<ModeChoice> choices = where.Deciding(section);
        if (choices.Count == 0 && where.At(section))
        {
            Add(section, near, far.Node, isConstraint: true);
        }

        foreach (ModeChoice choice in choices)
        {
            Symbol next = choice == choices[^1] ? far : Link(near, section);
            Tie(near, next, choice.Then, where);
            Tie(near, next, choice.Else, where);
            near = next;
        }
    }

    private Symbol Link(Symbol near, ModeSection section)
    {
        Symbol link = Companion(near, FormattableString.Invariant($"$link{symbols.Count}"));
        foreach (ModeSection side in section.Path)
        {
            Add(
                side == side.Choice!.Then ? side.Choice.Else : side.Choice.Then,
                link,
                system.Pool.Zero,
                isConstraint: true
            );
        }

        return link;
    }

    private static void Add(ModeSection section, Symbol variable, Expr value, bool isConstraint)
    {
        var equation = new Equation(variable.Node, value, SystemLoader.OriginOf(variable));
        section.Equations.Add(
            new SectionEquation(equation, equation, section)
            {
                Edges = [variable.Index],
                Determined = variable,
                IsConstraint = isConstraint,
            }
        );
    }
}
