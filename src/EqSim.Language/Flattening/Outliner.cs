using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Typing;

namespace EqSim.Language.Flattening;

/// <summary>
/// Moves a statement that cannot be unrolled, such as a while-loop, into a function of all that it reads.
/// </summary>
internal sealed class Outliner(TypedStatement statement)
{
    private readonly List<(TypedExpression Value, Local Local)> inputs = [];
    private readonly Dictionary<string, Local> components = [];
    private readonly HashSet<Local> iterators = [];
    private readonly HashSet<string> wholes = [];
    private readonly Dictionary<Local, int> numbers = [];

    /// <summary>For each variable, the ways in which the models around it are subscripted.</summary>
    private readonly Dictionary<ComponentNode, HashSet<string>> ways = [];
    private readonly List<ComponentReference> targets =
    [
        .. TreeWalker.Targets([statement]).Select(ClauseTyper.RootOf).OfType<ComponentReference>(),
    ];

    /// <summary>A function can hold no when-statement, and cannot leave a loop around its call.</summary>
    public static bool CanOutline(TypedStatement statement) =>
        !HasLooseBreak(statement)
        && !TreeWalker
            .Descendants([statement])
            .Any(inner =>
                inner is WhenStatement or ReinitStatement or TerminateStatement or PopulationStatement or SendStatement
            );

    /// <summary>The function, the expressions to pass to it, and the components that its outputs go to.</summary>
    public (TypedFunction Function, List<TypedExpression> Inputs, List<ComponentReference> Targets) Outline(string name)
    {
        // Nothing that is assigned may be passed as two copies. One pass finds the ways to each variable, and the next
        // what is named whole.
        RewriteAnew();
        RewriteAnew();
        wholes.UnionWith(components.Keys);
        TypedStatement body = RewriteAnew();

        HashSet<Local> assigned =
        [
            .. TreeWalker.Targets([body]).Select(target => ((LocalExpression)ClauseTyper.RootOf(target)).Local),
        ];
        List<(TypedExpression Value, Local Local)> outputs = inputs.FindAll(input => assigned.Contains(input.Local));
        var starts = outputs.ToDictionary(
            output => output.Local,
            output => new Local(output.Local.Name + "Before", output.Local.Type)
        );
        SourceSpan span = statement.Span;
        TypedFunction function = Build.Function(
            name,
            [.. inputs.Select(input => starts.GetValueOrDefault(input.Local) ?? input.Local)],
            [.. outputs.Select(output => output.Local)],
            [
                .. outputs.Select(output => new AssignStatement(
                    new LocalExpression(output.Local, span),
                    new LocalExpression(starts[output.Local], span),
                    span
                )),
                body,
            ],
            span
        );
        return (
            function,
            [.. inputs.Select(input => input.Value)],
            [.. outputs.Select(output => (ComponentReference)output.Value)]
        );
    }

    private static bool HasLooseBreak(TypedStatement statement) =>
        statement is BreakStatement
        || (statement is IfStatement choice && choice.Then.Concat(choice.Else).Any(HasLooseBreak));

    /// <summary>The models that a reference leads through, before its first variable.</summary>
    private static List<ReferenceStep> ModelsOf(ComponentReference reference) =>
        [
            .. reference
                .Steps.Take(reference.Steps.Count - 1)
                .TakeWhile(step => step.Component.Type.Element is OpaqueType),
        ];

    private static bool LeadsThrough(ComponentReference reference, ComponentNode component) =>
        reference.Steps.Any(step => step.Component == component);

    private string KeyOf(IEnumerable<ReferenceStep> steps) =>
        string.Join(
            ".",
            steps.Select(step => $"{step.Component.FullName}[{string.Join(",", step.Subscripts.Select(KeyOf))}]")
        );

    // Two iterators over one array of components stand for the same text.
    private string KeyOf(TypedExpression? subscript) =>
        subscript is null
            ? ""
            : string.Join(
                "#",
                TreeWalker.Descendants(subscript).OfType<LocalExpression>().Select(read => NumberOf(read.Local))
            )
                + "#"
                + subscript.Span.Text;

    private int NumberOf(Local iterator)
    {
        if (!numbers.TryGetValue(iterator, out int number))
        {
            number = numbers.Count;
            numbers[iterator] = number;
        }

        return number;
    }

    private TypedStatement RewriteAnew()
    {
        inputs.Clear();
        components.Clear();
        return Rewrite(statement);
    }

    private TypedStatement Rewrite(TypedStatement node)
    {
        iterators.UnionWith(node is ForStatement declaring ? [declaring.Iterator] : []);
        return TreeWalker.MapParts(node, Rewrite, Rewrite);
    }

    private TypedExpression Rewrite(TypedExpression node)
    {
        iterators.UnionWith(node is ReductionExpression reduction ? [reduction.Iterator] : []);
        return node switch
        {
            LocalExpression local
                when inputs.Exists(input => input.Local == local.Local) || iterators.Contains(local.Local) => local,
            LocalExpression => Input(node),
            ComponentReference reference => Component(reference),
            ModelOperation { Operator: ModelOperator.NoEvent } operation => Rewrite(operation.Arguments[0]),
            ModelOperation { Arguments: [ComponentReference reference] } operation
                when operation.Type == reference.Type => Rewrite(
                ReferenceTyper.Split(reference, IsOuter, whole =>
                    Input(operation with { Arguments = [whole], Type = whole.Type })
                )
            ),
            ModelOperation => IsOuter(node)
                ? Input(node)
                : throw new EqSimException(
                    SemanticCodes.UnsupportedConstruct,
                    "This operator on a value of a loop that cannot be unrolled is not supported yet.",
                    node.Span,
                    "Apply it before the loop."
                ),
            _ => TreeWalker.MapChildren(node, Rewrite),
        };
    }

    /// <summary>Whether it has the same value before the statement as within it.</summary>
    private bool IsOuter(TypedExpression node) =>
        TreeWalker
            .Descendants(node)
            .All(part =>
                part switch
                {
                    LocalExpression local => !iterators.Contains(local.Local),
                    ComponentReference reference => !targets.Exists(target =>
                        LeadsThrough(target, reference.Last) || LeadsThrough(reference, target.Last)
                    ),
                    _ => true,
                }
            );

    /// <summary>
    /// Whether its variable is assigned, and is also named with other subscripts of the models around it, which may
    /// mean the same element.
    /// </summary>
    private bool MayHaveAlias(ComponentReference reference)
    {
        List<ReferenceStep> models = ModelsOf(reference);
        ComponentNode variable = reference.Steps[models.Count].Component;
        ways.TryAdd(variable, []);
        ways[variable].Add(KeyOf(models));
        return ways[variable].Count > 1 && targets.Exists(target => LeadsThrough(target, variable));
    }

    private LocalExpression Input(TypedExpression value)
    {
        inputs.Add((value, new Local($"value{inputs.Count + 1}", value.Type)));
        return new LocalExpression(inputs[^1].Local, value.Span);
    }

    private TypedExpression Component(ComponentReference reference)
    {
        IReadOnlyList<ReferenceStep> steps = reference.Steps;
        bool mayHaveAlias = MayHaveAlias(reference);
        int last = 0;
        while (
            last + 1 < steps.Count
            && !wholes.Contains(KeyOf(Prefix(last)))
            && (
                steps[last].Subscripts.Count == 0
                || (
                    !mayHaveAlias
                    && steps[last].Component.Type.Element is OpaqueType
                    && steps[last].Subscripts.OfType<TypedExpression>().All(IsOuter)
                )
            )
        )
        {
            last++;
        }

        // An array of models has no value, so the variables of all its elements are passed as one array.
        int end = last;
        while (steps[end].Component.Type.Element is OpaqueType && end + 1 < steps.Count)
        {
            end++;
        }

        ReferenceStep[] path =
        [
            .. steps.Take(last),
            .. steps.Skip(last).Take(end - last + 1).Select(step => step with { Subscripts = [] }),
        ];
        if (!components.TryGetValue(KeyOf(path), out Local? local))
        {
            local = Input(ComponentReference.To(path, reference.Span)).Local;
            components[KeyOf(path)] = local;
        }

        TypedExpression value = Subscripted(
            new LocalExpression(local, reference.Span),
            [.. steps.Skip(last).Take(end - last + 1)]
        );
        return steps
            .Skip(end + 1)
            .Aggregate(value, (record, step) =>
                Subscripted(Build.Field(record, step.Component.Name, reference.Span)!, [step])
            );

        IEnumerable<ReferenceStep> Prefix(int step) => steps.Take(step).Append(steps[step] with { Subscripts = [] });
    }

    /// <summary>The steps' dimensions are the last of the array's.</summary>
    private TypedExpression Subscripted(TypedExpression array, ReferenceStep[] steps)
    {
        TypedExpression?[] subscripts =
        [
            .. steps
                .SelectMany(step =>
                    step.Subscripts.Count == 0 ? new TypedExpression?[step.Component.Rank] : step.Subscripts
                )
                .Select(subscript => subscript is null ? null : Rewrite(subscript)),
        ];
        return Array.TrueForAll(subscripts, subscript => subscript is null)
            ? array
            : Build.Index(
                array,
                [.. new TypedExpression?[array.Type.Rank - subscripts.Length], .. subscripts],
                array.Span
            );
    }
}
