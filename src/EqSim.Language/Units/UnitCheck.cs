using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Units;

/// <summary>
/// Infers units and warns where they do not fit. It reads the typed source, so that all elements of an array cost what
/// one does. A library's text serves only to infer units, since its user can do nothing about a mismatch there.
/// </summary>
internal sealed class UnitCheck(FlatModel model, InstanceTree tree, TypedSections sections, DiagnosticBag diagnostics)
{
    // Bounds the work on a long chain of equations that is written against its direction.
    private const int MostRounds = 8;

    private readonly Dictionary<ComponentNode, Measure> known = [];
    private readonly HashSet<ComponentNode> inferable = [];
    private readonly HashSet<ComponentNode> holders = [];
    private readonly Dictionary<string, Unit?> parsed = [];
    private readonly Dictionary<SourceFile, bool> usersFiles = [];
    private readonly List<(Slot Slot, TypedExpression Value)> bindings = [];
    private readonly List<(Instance Instance, TypedStatement Statement)> statements = [];
    private HashSet<(SourceSpan, string)>? emitted;

    private ModelLibrary Library => tree.Top.Class.Global.Library;

    public void Run()
    {
        if (!Library.HasNamedPaths)
        {
            return;
        }

        HashSet<ComponentNode> components = [];
        foreach (Slot slot in tree.Primitives.Where(slot => slot.Count > 0 && components.Add(slot.Component)))
        {
            Declare(slot);
        }

        if (known.Count == 0)
        {
            return;
        }

        HashSet<ClassNode> classes = [];
        foreach (Instance instance in tree.WithSections.Where(instance => classes.Add(instance.Class)))
        {
            statements.AddRange(
                sections
                    .OthersOf(instance.Class)
                    .SelectMany(section => section.Statements)
                    .Concat(sections.ConnectionsOf(instance.Class))
                    .Select(statement => (instance, statement))
            );
        }

        for (int round = 0, count = 0; round < MostRounds && count < known.Count && inferable.Count > 0; round++)
        {
            count = known.Count;
            Infer(new UnitEvaluator(known, (_, _) => { }));
        }

        foreach (var (slot, value) in bindings.Where(binding => IsUsers(binding.Value.Span)))
        {
            new UnitEvaluator(known, WarnIn(slot.Parent)).Common(
                slot.Component.FullName,
                known.GetValueOrDefault(slot.Component),
                value,
                value.Span
            );
        }

        foreach (var (instance, statement) in statements.Where(entry => IsUsers(entry.Statement.Span)))
        {
            Check(new UnitEvaluator(known, WarnIn(instance)), [statement], instance, mayBeUnused: false);
        }
    }

    private static bool IsSingle(ComponentNode? component) =>
        component is null || (component.Rank == 0 && IsSingle(component.Parent));

    private bool IsUsers(SourceSpan span)
    {
        if (span.File is not { } file)
        {
            return true;
        }

        if (!usersFiles.TryGetValue(file, out bool isUsers))
        {
            isUsers = !Library.IsFromLibraryFolder(file.Path);
            usersFiles[file] = isUsers;
        }

        return isUsers;
    }

    private Action<string, SourceSpan> WarnIn(Instance instance) =>
        (message, span) =>
            diagnostics.Warn(
                SemanticCodes.UnitMismatch,
                message,
                instance.OriginOf(span),
                "Look for a missing factor or a wrong unit attribute. Values are never converted between units."
            );

    private void Declare(Slot slot)
    {
        ComponentNode component = slot.Component;
        for (ComponentNode? holder = component.Parent; holder is not null && holders.Add(holder); )
        {
            holder = holder.Parent;
        }

        TypedExpression? unit = slot.Typed.Attributes.GetValueOrDefault("unit")?.Expression;
        if (unit is StringLiteral { Value: not "" and var text })
        {
            if (!parsed.TryGetValue(text, out Unit? declared))
            {
                declared = Unit.Parse(text);
                parsed[text] = declared;
            }

            if (declared is { } valid)
            {
                known[component] = new Measure(valid, Evidence.Declared);
            }
        }
        else if (
            component.Type.Element == PrimitiveType.Real
            && component.Variability > Variability.Parameter
            && IsSingle(component)
        )
        {
            // The elements of an array may differ in unit, and a parameter such as a tolerance may serve for several.
            inferable.Add(component);
        }

        if (slot.Typed.Binding?.Expression is { } value)
        {
            bindings.Add((slot, value));
        }
    }

    /// <summary>A variable takes the unit of what it always equals, and an input that of its source.</summary>
    private void Infer(UnitEvaluator units)
    {
        bindings.ForEach(binding => TakeFrom(binding.Value, binding.Slot.Component));
        foreach (var (_, statement) in statements)
        {
            if (statement is EquationStatement equation)
            {
                TakeFrom(equation.Right, (equation.Left as ComponentReference)?.Last);
                TakeFrom(equation.Left, (equation.Right as ComponentReference)?.Last);
            }
            else if (statement is ConnectStatement { Left: { Tail.Count: 0 } left, Right: { Tail.Count: 0 } right })
            {
                (ComponentReference sink, ComponentReference source) = Receives(left) ? (left, right) : (right, left);
                Take(Receives(sink) ? sink.Last : null, known.GetValueOrDefault(source.Last));
            }
        }

        static bool Receives(ComponentReference end) =>
            end.Last.Direction == (end.IsOutside ? Prefixes.Output : Prefixes.Input);

        void TakeFrom(TypedExpression value, ComponentNode? variable)
        {
            if (variable is not null && inferable.Contains(variable))
            {
                Take(variable, units.Of(value));
            }
        }

        void Take(ComponentNode? variable, Measure? measure)
        {
            if (variable is not null && measure?.Evidence > Evidence.Implied && inferable.Remove(variable))
            {
                known[variable] = measure with { Evidence = Evidence.Inferred };
            }
        }
    }

    /// <param name="mayBeUnused">In a branch that parameters choose, which need only fit where it is chosen.</param>
    private void Check(UnitEvaluator units, IEnumerable<TypedStatement> body, Instance instance, bool mayBeUnused)
    {
        foreach (TypedStatement statement in body)
        {
            switch (statement)
            {
                case IfStatement choice:
                    units.Of(choice.Condition);
                    Check(
                        units,
                        choice.Then.Concat(choice.Else),
                        instance,
                        mayBeUnused || VariabilityRules.Of(choice.Condition) <= Variability.Parameter
                    );
                    break;
                case ForStatement loop:
                    Check(units, loop.Body, instance, mayBeUnused);
                    break;
                case WhileStatement loop:
                    Check(units, loop.Body, instance, mayBeUnused);
                    break;
                case WhenStatement trigger:
                    trigger.Branches.ToList().ForEach(branch => units.Of(branch.Condition));
                    Check(units, trigger.Branches.SelectMany(branch => branch.Body), instance, mayBeUnused);
                    break;
                default:
                    CheckSimple(statement, mayBeUnused ? WarnIfUsed(statement, instance) : WarnIn(instance));
                    break;
            }
        }
    }

    private Action<string, SourceSpan> WarnIfUsed(TypedStatement statement, Instance instance) =>
        (message, span) =>
        {
            emitted ??=
            [
                .. model
                    .Equations.Concat(model.InitialEquations)
                    .Select(each => (each.Origin.Span, each.Origin.Component)),
            ];
            if (emitted.Contains((statement.Span, instance.Name)))
            {
                WarnIn(instance)(message, span);
            }
        };

    private void CheckSimple(TypedStatement statement, Action<string, SourceSpan> warn)
    {
        var units = new UnitEvaluator(known, warn);
        _ = statement switch
        {
            EquationStatement equation => units.Common(equation.Left, equation.Right, statement.Span),
            AssignStatement assignment => units.Common(assignment.Target, assignment.Value, statement.Span),
            ReinitStatement reinit => units.Common(reinit.State, reinit.Value, statement.Span),
            _ => null,
        };
        if (statement is ConnectStatement { Left: { Tail.Count: 0 } left, Right: { Tail.Count: 0 } right })
        {
            CheckConnected(left.Last, right.Last, message => warn(message, statement.Span));
        }
    }

    /// <summary>Section 9.3 does not forbid connecting different units, so this too is a warning.</summary>
    private void CheckConnected(ComponentNode left, ComponentNode right, Action<string> warn)
    {
        if (known.TryGetValue(left, out Measure? first) && known.TryGetValue(right, out Measure? second))
        {
            bool areDeclared = first.Evidence == Evidence.Declared && second.Evidence == Evidence.Declared;
            if (!first.Unit.HasStepOf(second.Unit) || (areDeclared && first.Unit.Offset != second.Unit.Offset))
            {
                warn(
                    $"{UnitEvaluator.Describe(left.FullName, first)}, but {UnitEvaluator.Describe(right.FullName, second)}."
                );
            }
        }
        else if (holders.Contains(left) && holders.Contains(right))
        {
            foreach (ComponentNode part in left.Class.Components)
            {
                if (right.Class.Find(part.Name) is ComponentNode partner)
                {
                    CheckConnected(part, partner, warn);
                }
            }
        }
    }
}
