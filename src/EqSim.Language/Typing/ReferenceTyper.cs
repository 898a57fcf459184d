using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Resolves component references.</summary>
internal sealed class ReferenceTyper(Typer typer, Func<ComponentReference, TypedExpression> constantValue)
{
    private static readonly OpaqueType ConnectorType = new("a connector");

    public TypedExpression Type(ReferenceSyntax syntax, TypingScope scope)
    {
        ReferencePart first = syntax.Parts[0];
        if (!syntax.IsGlobal && scope.Iterator(first.Name) is { } iterator)
        {
            return typer.Iterators.ElementOf(iterator) is { } element
                ? Path(element.Last, syntax, 0, scope, isConnection: false, element)
                : Select(new LocalExpression(iterator, syntax.Span), null, syntax, 0, scope);
        }

        Member? member = Lookup.First(first.Name, syntax.IsGlobal, scope.Class, syntax.Span, out bool isLocal);
        if (member is null)
        {
            return syntax.Parts is [{ Name: "time", Subscripts: [] }]
                ? Time(syntax, scope)
                : throw Lookup.Unknown(first.Name, scope.Class, syntax.Span);
        }

        if (member is LiteralMember imported)
        {
            return Literal(imported.Type, imported.Name, syntax, 0);
        }

        int part = 0;
        for (; member is ClassMember; part++)
        {
            ClassNode container = ((ClassMember)member.Target).Class;
            if (part + 1 == syntax.Parts.Count || syntax.Parts[part].Subscripts.Count > 0)
            {
                return container.IsFunction
                    ? Build.FunctionValue(typer.Functions.Of(container).Typed, [], syntax.Span)
                    : throw new EqSimException(
                        SemanticCodes.WrongKindOfName,
                        $"'{member.Name}' is a class, but a value is needed here.",
                        syntax.Span,
                        "Name a component or a literal."
                    );
            }

            if (container.Primitive is EnumerationType enumeration)
            {
                return Literal(enumeration, syntax.Parts[part + 1].Name, syntax, part + 1);
            }

            member = Lookup.InClass(container, syntax.Parts[part + 1].Name, syntax.Span, scope.Class);
        }

        var component = (ComponentNode)member;
        if (part == 0 && isLocal && scope.Substitute?.Invoke(component) is { } substitute)
        {
            return Select(substitute with { Span = syntax.Span }, component, syntax, 0, scope);
        }

        if ((part > 0 || !isLocal) && component.Variability != Variability.Constant && !component.IsOuter)
        {
            throw new EqSimException(
                SemanticCodes.InaccessibleName,
                $"'{component.Name}' belongs to another class and is not a constant, so it cannot be used here.",
                syntax.Span,
                "Make it a constant, or pass it in through a modifier or inner/outer."
            );
        }

        ComponentReference reference = Path(component, syntax, part, scope, isConnection: false);
        return scope.InFunction ? Split(reference, subscript => subscript is NumberLiteral, constantValue) : reference;
    }

    /// <summary>The value of a constant or a parameter, as a literal.</summary>
    public TypedExpression ValueOf(ComponentReference constant) => constantValue(constant);

    /// <summary>
    /// An argument of connect, cardinality or a graph operator: it may be conditional, and need not have a value.
    /// </summary>
    public ComponentReference Connector(ExpressionSyntax expression, TypingScope scope)
    {
        if (expression is not ReferenceSyntax syntax)
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnection,
                "The name of a connector is needed here.",
                expression.Span,
                "Name a connector."
            );
        }

        if (scope.Iterator(syntax.Parts[0].Name) is { } iterator && typer.Iterators.ElementOf(iterator) is { } element)
        {
            return Path(element.Last, syntax, 0, scope, isConnection: true, element) with
            {
                IsOutside = element.Steps[0].Component.IsConnector,
            };
        }

        Member member = Lookup.First(syntax.Parts[0].Name, syntax.IsGlobal, scope.Class, syntax.Span, out bool isLocal)
            ?? throw Lookup.Unknown(syntax.Parts[0].Name, scope.Class, syntax.Span);
        return member is ComponentNode component && isLocal
            ? Path(component, syntax, 0, scope, isConnection: true) with
            {
                IsOutside = component.IsConnector || component.IsPort,
            }
            : throw new EqSimException(
                SemanticCodes.InvalidConnection,
                $"'{member.Name}' is not a component of this class.",
                syntax.Span,
                "Name a connector."
            );
    }

    /// <summary>
    /// Replaces the longest leading part of a reference whose subscripts pass the test, and applies the rest to the
    /// replacement.
    /// </summary>
    public static TypedExpression Split(
        ComponentReference reference,
        Func<TypedExpression, bool> isFixed,
        Func<ComponentReference, TypedExpression> replace
    )
    {
        int whole = reference
            .Steps.TakeWhile(step => step.Subscripts.All(subscript => subscript is null || isFixed(subscript)))
            .Count();
        if (whole == reference.Steps.Count)
        {
            return replace(reference);
        }

        TypedExpression value = replace(
            ComponentReference.To(
                [.. reference.Steps.Take(whole), new ReferenceStep(reference.Steps[whole].Component, [])],
                reference.Span
            )
        );
        for (int i = whole; i < reference.Steps.Count; i++)
        {
            var (component, subscripts) = reference.Steps[i];
            value =
                i == whole
                    ? value
                    : Build.Field(value, component.Name, reference.Span)
                        ?? throw new EqSimException(
                            SemanticCodes.UnsupportedConstruct,
                            "A subscript of an array of models that varies in a function or a while-loop is not supported yet.",
                            reference.Span,
                            "Copy the values to an array first."
                        );
            value = Build.Index(
                value,
                subscripts.Count == 0
                    ? []
                    : [.. new TypedExpression?[value.Type.Rank - subscripts.Count], .. subscripts],
                reference.Span
            );
        }

        return value;
    }

    /// <summary>The class that an expression names; null if it names anything else.</summary>
    public static ClassNode? ClassNamed(ExpressionSyntax expression, TypingScope scope)
    {
        if (
            expression is not ReferenceSyntax syntax
            || syntax.Parts.Any(part => part.Subscripts.Count > 0)
            || scope.Iterator(syntax.Parts[0].Name) is not null
        )
        {
            return null;
        }

        Member? member = Lookup.First(syntax.Parts[0].Name, syntax.IsGlobal, scope.Class, syntax.Span, out _);
        for (int i = 1; i < syntax.Parts.Count && member is not null; i++)
        {
            member =
                member is ClassMember && ((ClassMember)member.Target).Class is { Primitive: null } container
                    ? Lookup.InClass(container, syntax.Parts[i].Name, syntax.Span, scope.Class)
                    : null;
        }

        return member is ClassMember ? ((ClassMember)member.Target).Class : null;
    }

    private static ModelOperation Time(ReferenceSyntax syntax, TypingScope scope) =>
        !scope.InFunction && !scope.Class.IsRecord && !scope.Class.IsConnector && !scope.Class.IsFunction
            ? new ModelOperation(ModelOperator.Time, [], DataType.Real, syntax.Span)
            : throw new EqSimException(
                SemanticCodes.Misplaced,
                "'time' exists only in models and blocks.",
                syntax.Span,
                "Pass it in as an argument or a modifier."
            );

    private static NumberLiteral Literal(EnumerationType type, string name, ReferenceSyntax syntax, int part)
    {
        int position = type.Literals.TakeWhile(literal => literal != name).Count();
        return
            position < type.Literals.Count && part + 1 == syntax.Parts.Count && syntax.Parts[part].Subscripts.Count == 0
            ? new NumberLiteral(position + 1, new DataType(type), syntax.Span)
            : throw new EqSimException(
                SemanticCodes.UnknownName,
                $"'{type.Name}' has no literal '{name}'.",
                syntax.Span,
                $"Its literals are: {string.Join(", ", type.Literals)}."
            );
    }

    private static ComponentNode Element(ComponentNode container, string name, SourceSpan span)
    {
        Member member = container.Class.Find(name) ?? throw Lookup.NoElement(container.Class, name, span);
        return member.IsProtected
            ? throw Lookup.Protected(member, container.Class, span)
            : member as ComponentNode
                ?? throw new EqSimException(
                    SemanticCodes.InaccessibleName,
                    $"'{name}' is a class, and only a function can be named through a component.",
                    span,
                    "Name it through its enclosing class."
                );
    }

    private static ReferenceStep[] AsFarAs(ComponentNode? last, ReferenceStep[] path) =>
        [.. path.Take(Array.FindIndex(path, step => step.Component == last) + 1)];

    private static ReferenceStep[] WithLast(ReferenceStep[] path, IReadOnlyList<TypedExpression?> subscripts) =>
        [.. path.AsSpan(0, path.Length - 1), path[^1] with { Subscripts = subscripts }];

    private static ComponentReference Reference(ReferenceStep[] path, bool isConnection, SourceSpan span) =>
        isConnection
            ? new ComponentReference(path, new DataType(ConnectorType, path.Sum(step => step.Rank)), span)
            : ComponentReference.To(path, span);

    private TypedExpression Select(
        TypedExpression value,
        ComponentNode? declaration,
        ReferenceSyntax syntax,
        int part,
        TypingScope scope
    )
    {
        value = typer.Subscripts.Apply(value, declaration, syntax.Parts[part].Subscripts, scope, syntax.Span);
        if (part + 1 == syntax.Parts.Count)
        {
            return value;
        }

        string name = syntax.Parts[part + 1].Name;
        TypedExpression field = Build.Field(value, name, syntax.Span)
            ?? throw new EqSimException(
                SemanticCodes.UnknownName,
                $"'{value.Type.Element.Name}' has no field '{name}'.",
                syntax.Span,
                "Check the name against the record."
            );
        return Select(
            field,
            ((RecordClassType)value.Type.Element).Definition.Find(name) as ComponentNode,
            syntax,
            part + 1,
            scope
        );
    }

    /// <summary>
    /// Follows the parts of a name from a component. If the first is an iterator, <paramref name="element"/> is what it
    /// stands for.
    /// </summary>
    private ComponentReference Path(
        ComponentNode component,
        ReferenceSyntax syntax,
        int part,
        TypingScope scope,
        bool isConnection,
        ComponentReference? element = null
    )
    {
        ReferenceStep[] steps = element is null ? [] : [.. element.Steps.Take(element.Steps.Count - 1)];
        while (true)
        {
            if (!isConnection && (steps.Length == 0 || component.IsDeselected))
            {
                CheckConditional(component, syntax.Span);
            }

            if (component.IsOuter)
            {
                // Only what the outer declaration promises can be named, though the inner component may have more.
                if (part + 1 < syntax.Parts.Count && !component.Class.IsExpandable)
                {
                    Element(component, syntax.Parts[part + 1].Name, syntax.Span);
                }

                // The way to the inner component is this one as far as what holds it, which may be an element of an
                // array.
                component = (ComponentNode)component.Target;
                steps = AsFarAs(component.Parent, steps);
            }

            steps = [.. steps, new ReferenceStep(component, [])];
            IReadOnlyList<ExpressionSyntax> written = syntax.Parts[part].Subscripts;
            bool isElement = element is not null && part == 0;
            if (!isConnection && component is { IsPort: true, Direction: Prefixes.Input })
            {
                // The subscripts beyond those of the port choose among its messages.
                if (written.Count > 0 && component.Rank > 0)
                {
                    List<ExpressionSyntax> ofPort = [.. written.Take(component.Rank)];
                    steps = Subscripted(steps, component.Rank, ofPort, scope, isConnection, syntax.Span);
                }

                written = [.. written.Skip(component.Rank)];
                component = component.Inbox;
                steps = [.. steps, new ReferenceStep(component, [])];
            }

            if (written.Count > 0)
            {
                steps = Subscripted(steps, isElement ? 0 : component.Rank, written, scope, isConnection, syntax.Span);
            }
            else if (isElement)
            {
                steps = WithLast(steps, element!.Steps[^1].Subscripts);
            }

            part++;
            if (part == syntax.Parts.Count)
            {
                return Reference(steps, isConnection, syntax.Span);
            }

            if (component.IsPort)
            {
                throw NamedInPort(component, syntax.Parts[part].Name, syntax.Span);
            }

            if (isConnection && component.Class.IsExpandable)
            {
                return Reference(steps, isConnection, syntax.Span) with
                {
                    Tail = TailOf(syntax.Parts.Skip(part), scope),
                };
            }

            component = Element(component, syntax.Parts[part].Name, syntax.Span);
        }
    }

    private static EqSimException NamedInPort(ComponentNode port, string name, SourceSpan span) =>
        new(
            SemanticCodes.InaccessibleName,
            $"'{port.Name}' is a message port, so '{name}' cannot be named here.",
            span,
            "Ports are connected and sent to as a whole. Only the messages at an input can be read."
        );

    /// <summary>
    /// Section 4.4.5. Libraries name conditional components while those are present, and other tools let them. One
    /// that is absent is refused where the name is evaluated.
    /// </summary>
    private static void CheckConditional(ComponentNode component, SourceSpan span)
    {
        if (component.IsDeselected)
        {
            throw Violation("left out by 'break'");
        }

        if (component is { Condition: not null, IsDynamic: false, IsPrimitive: true, IsConnector: false })
        {
            Leniency.Report(component.Global, span, Violation("conditional"));
        }

        EqSimException Violation(string state) =>
            new(
                SemanticCodes.ConditionalUse,
                $"'{component.Name}' is {state}, so it can only be modified and connected.",
                span,
                "Connect it to a protected connector that always exists, and use that."
            );
    }

    private ReferenceStep[] Subscripted(
        ReferenceStep[] path,
        int rank,
        IReadOnlyList<ExpressionSyntax> written,
        TypingScope scope,
        bool isConnection,
        SourceSpan span
    ) =>
        WithLast(
            path,
            typer.Subscripts.Type(
                () => Reference(path, isConnection, span),
                path[^1].Component,
                rank,
                written,
                scope,
                span
            )
        );

    private (string, IReadOnlyList<TypedExpression?>)[] TailOf(IEnumerable<ReferencePart> parts, TypingScope scope) =>
        [
            .. parts.Select(part =>
                (
                    part.Name,
                    (IReadOnlyList<TypedExpression?>)
                        [
                            .. part.Subscripts.Select(subscript =>
                                subscript is ColonSyntax ? null : typer.Expressions.Type(subscript, scope)
                            ),
                        ]
                )
            ),
        ];
}
