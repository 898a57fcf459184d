using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>The rules that can be checked only on the scalars of the whole model.</summary>
internal sealed class FlatRules(
    FlatModel model,
    InstanceTree tree,
    Rosters rosters,
    EventNotes eventNotes,
    IReadOnlyDictionary<int, Expr> structural,
    DiagnosticBag diagnostics
)
{
    // By how much solving a loop again may move a variable that changes only in steps.
    private const double StepwiseNoise = 1e-6;

    private readonly List<FlatVariable> variables = [.. model.Variables];
    private readonly List<FlatAction> actions = [.. model.Actions];
    private readonly Dictionary<Expr, bool> isDiscrete = [];
    private readonly Dictionary<Expr, bool> varies = [];
    private readonly HashSet<Expr> entered = [];
    private readonly HashSet<Expr> acyclic = [];

    /// <summary>
    /// Gives the model with the variabilities that its algorithms call for, and with assertions for what only the run
    /// can check.
    /// </summary>
    public FlatModel Check()
    {
        for (int i = 0; i < variables.Count; i++)
        {
            if (variables[i].Binding is { } binding && binding.Has(Contents.Variable))
            {
                CheckAcyclic(model.Pool.Variable(i));
            }
        }

        FollowStaleValues();
        foreach (var (value, origin) in eventNotes.MustBeDiscrete.Where(entry => !IsDiscrete(entry.Value)))
        {
            throw Violation(
                value,
                origin,
                SemanticCodes.TooVariable,
                "This is not a Real, so it may change only at events, but it can change at any time.",
                "Relations generate no events under noEvent() or inside functions. Take them out, or use a when-clause."
            );
        }

        tree.Primitives.ForEach(CheckDiscreteInput);
        tree.Primitives.ForEach(CheckFixedField);

        // Where the structure changes, the when-clause may be in another configuration.
        if (model.Structure is null)
        {
            tree.Primitives.ForEach(CheckDiscreteReal);
            WatchContinuousPre();
        }

        return model with
        {
            Variables = variables,
            Actions = actions,
        };
    }

    private FlatVariable StoredOf(Expr variable) => variables[tree.Variables.ArrayOf(variable.Index)];

    // Its own axes go first, which may be enough.
    private ElementsDifferException Differs(Expr variable, string reason) =>
        new(tree.OwnerOf(variable.Index).Layout?.Iterators ?? StoredOf(variable).Domain.Iterators, reason);

    private EqSimException Violation(Expr value, Origin origin, int code, string message, string hint)
    {
        (origin.Roster > 0 ? rosters.All[origin.Roster - 1] : rosters.Mentioned(value))?.Suspect();
        return new EqSimException(Diagnostic.At(origin, code, message, hint));
    }

    /// <summary>
    /// An algorithm may give a discrete-time variable a value that can change between events, as it does the counter of
    /// a while-loop. Unless that stays within the algorithm, the variable becomes a continuous-time one, so that it is
    /// never out of date.
    /// </summary>
    private void FollowStaleValues()
    {
        bool IsStale(Expr variable, Expr value) =>
            StoredOf(variable).Variability == Variability.Discrete && !IsDiscrete(value);
        if (!eventNotes.Assignments.Exists(entry => IsStale(entry.Variable, entry.Value)))
        {
            return;
        }

        var finder = new VariableFinder();
        HashSet<Expr> clocked =
        [
            .. model.Equations.Where(equation => equation.Partition is not null).Select(equation => equation.Left),
        ];
        HashSet<int> read =
        [
            .. finder
                .All([
                    .. model.Actions.SelectMany(action => action.Expressions()),
                    .. model.Equations.SelectMany(Reads),
                ])
                .Select(tree.Variables.ArrayOf),
        ];
        bool IsSeen(Expr variable) =>
            !clocked.Contains(variable)
            && (!variables[variable.Index].IsProtected || read.Contains(tree.Variables.ArrayOf(variable.Index)));
        while (
            eventNotes.Assignments.FindAll(entry => IsStale(entry.Variable, entry.Value) && IsSeen(entry.Variable))
                is { Count: > 0 } stale
        )
        {
            foreach (var (variable, value, origin) in stale)
            {
                if (tree.Variables.ElementOf(variable.Index) is not null)
                {
                    throw Differs(variable, "an algorithm can change some of its elements between events");
                }

                if (finder.All(value).Contains(variable.Index))
                {
                    throw Violation(
                        value,
                        origin,
                        SemanticCodes.StaleValue,
                        $"'{variables[variable.Index].Name}' keeps its value between events, but this algorithm can change it at any time.",
                        "Relations generate no events under noEvent(), in functions or in while-loops. Use a when-clause."
                    );
                }

                variables[variable.Index] = variables[variable.Index] with { Variability = Variability.Continuous };
            }

            isDiscrete.Clear();
        }

        static Expr[] Reads(FlatEquation equation) =>
            equation.Kind is EquationKind.Assignment or EquationKind.When
                ? [equation.Right]
                : [equation.Left, equation.Right];
    }

    /// <summary>
    /// Section 3.7.5. Libraries apply it to signals that happen to change only in steps, so the run checks that they
    /// do.
    /// </summary>
    private void WatchContinuousPre()
    {
        ExprPool pool = model.Pool;
        foreach (var (variable, guard, origin, sweep) in eventNotes.ReadBefore.Distinct())
        {
            if (StoredOf(variable) is not { Variability: Variability.Continuous, Name: var name } stored)
            {
                continue;
            }

            if (stored.Domain.HasAxes)
            {
                throw Differs(variable, "the run must watch the pre() of each of its elements");
            }

            diagnostics.Warn(
                SemanticCodes.PreOfContinuous,
                $"'{name}' can change at any time, but outside a when-clause its pre() follows it only at events.",
                origin,
                "Set the variable in a when-clause, or read it in one. For its value a while ago, use delay()."
            );
            Expr change = pool.Apply(Op.Abs, variable - pool.Apply(Op.Pre, variable));
            Expr isHeld = pool.Apply(Op.LessOrEqual, change, StepwiseNoise * pool.Apply(Op.Abs, variable));
            Expr message = pool.Text($"{name} has changed between events, so its pre() is out of date");
            actions.Add(new AssertAction(guard, isHeld | pool.Initial, message, pool.Zero, origin) { Sweep = sweep });
        }
    }

    /// <summary>Section 3.8: a binding may not vary more than its component.</summary>
    private void CheckDiscreteInput(Slot slot)
    {
        if (
            slot.Component
                is {
                    Variability: Variability.Discrete,
                    Direction: Prefixes.Input,
                    Type.Element.Scalar: ScalarType.Real
                }
            && !slot.Value.IsNone
            && !slot.Value.StoredScalars().TrueForAll(IsDiscrete)
        )
        {
            throw Blame.In(
                slot.Parent,
                new EqSimException(
                    SemanticCodes.TooVariable,
                    $"'{slot.Name}' is a discrete input, but its value can change at any time.",
                    Bindings.SpanOf(slot),
                    "Give it Integers, or Reals that a when-clause sets."
                )
            );
        }
    }

    /// <summary>
    /// The typing sees only the value of the whole record, which may rightly vary in its other fields.
    /// </summary>
    private void CheckFixedField(Slot slot)
    {
        if (
            slot.Component
                is {
                    Variability: <= Variability.Parameter,
                    Parent.Variability: > Variability.Parameter,
                    Modifier.ValueLayer.TakesFromParent: true
                }
            && !slot.Value.IsNone
            && slot.Value.StoredScalars().Exists(Varies)
        )
        {
            throw Blame.In(
                slot.Parent,
                new EqSimException(
                    SemanticCodes.TooVariable,
                    $"'{slot.Name}' cannot change during the run, but the value of its record gives it one that does.",
                    Bindings.SpanOf(slot),
                    "Remove 'parameter' or 'constant' from the field, or change the value."
                )
            );
        }
    }

    // Which of a function's results follow its arguments is not known.
    private bool Varies(Expr node)
    {
        if (!varies.TryGetValue(node, out bool answer))
        {
            answer = node.Op switch
            {
                Op.Call => node.Function is Clocks.ClockOperator,
                Op.Time => true,
                Op.Variable => StoredOf(node).Variability > Variability.Parameter,
                _ => node.Arguments.Any(Varies),
            };
            varies[node] = answer;
        }

        return answer;
    }

    /// <summary>Section 4.4.4.</summary>
    private void CheckDiscreteReal(Slot slot)
    {
        if (
            slot.Component
                is {
                    Variability: Variability.Discrete,
                    IsInConnector: false,
                    Direction: not Prefixes.Input,
                    Type.Element.Scalar: ScalarType.Real
                }
            && slot.Component.Inherited(Prefixes.Discrete) != Prefixes.None
            && Enumerable
                .Range(slot.FirstVariable, slot.Count)
                .Any(variable => !eventNotes.AssignedInWhen.Contains(variable))
        )
        {
            throw Blame.In(
                slot.Parent,
                new EqSimException(
                    SemanticCodes.InvalidPrefix,
                    $"'{slot.Name}' is a discrete Real, but no when-clause sets it.",
                    slot.Component.Span,
                    "Set it in a when-clause, or remove 'discrete'."
                )
            );
        }
    }

    /// <summary>Section 4.4.3.</summary>
    private void CheckAcyclic(Expr node)
    {
        if (!node.Has(Contents.Variable) || acyclic.Contains(node))
        {
            return;
        }

        if (node.Op != Op.Variable)
        {
            Array.ForEach(node.Arguments, CheckAcyclic);
        }
        else if (tree.Variables.ElementOf(node.Index) is { } element)
        {
            CheckAcyclic(model.Pool.Variable(element.Array));
        }
        else if (variables[node.Index].Binding is { } binding && !structural.ContainsKey(node.Index))
        {
            if (!entered.Add(node))
            {
                // A circle through an array need not be one among its elements.
                Slot slot = tree.OwnerOf(node.Index);
                throw entered.Except(acyclic).FirstOrDefault(open => StoredOf(open).Domain.HasAxes) is { } array
                    ? Differs(array, "some of its elements are defined by others")
                    : Blame.In(slot.Parent, Bindings.Cyclic("value", slot));
            }

            CheckAcyclic(binding);
        }

        acyclic.Add(node);
    }

    /// <summary>Section 3.8.4.</summary>
    private bool IsDiscrete(Expr node)
    {
        if (!isDiscrete.TryGetValue(node, out bool answer))
        {
            answer = node.Op switch
            {
                Op.Event or Op.Pre or Op.Sample or Op.Equal or Op.NotEqual => true,
                Op.Call when node.Function is Clocks.ClockOperator => true,
                Op.If when eventNotes.Firings.Contains(node[0]) => IsDiscrete(node[2]),
                Op.Time or Op.Der => false,
                Op.Variable => StoredOf(node).Variability != Variability.Continuous,
                _ => node.Arguments.All(IsDiscrete),
            };
            isDiscrete[node] = answer;
        }

        return answer;
    }
}
