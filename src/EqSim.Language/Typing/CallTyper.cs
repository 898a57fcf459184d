using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Calls of functions and record constructors (sections 12.4 and 12.6).</summary>
internal sealed class CallTyper(Typer typer)
{
    /// <summary>Whether the arguments fit without vectorising.</summary>
    public static bool Accepts(FunctionDefinition function, CallArguments arguments) =>
        arguments.TryFill([.. function.Inputs.Select(input => input.Name)], out _) is { } slots
        && function
            .Inputs.Select(
                (input, i) =>
                    slots[i] is { } given
                        ? TypeRules.IsAssignable(given.Type, input.Type)
                        : input.Modifier.ValueLayer is not null
            )
            .All(fits => fits);

    /// <summary>The name of the built-in that a call means; null if it means something declared.</summary>
    public static string? BuiltinName(CallSyntax call, TypingScope scope)
    {
        ReferenceSyntax name = call.Function;
        string text = name.ToString();
        if (!BuiltinTyper.Knows(text) && !ModelOperatorTyper.Knows(text) && !CallClauseTyper.Knows(text))
        {
            return null;
        }

        Member? found =
            name.IsGlobal || name.Parts.Count > 1 ? null : Lookup.First(text, false, scope.Class, name.Span, out _);
        ClassNode? declared = found is ComponentNode component
            ? component.DeclaredClass
            : (found as ClassMember)?.Class;
        return declared is { IsFunction: true } || (declared is { IsRecord: true } && found is ClassMember)
            ? null
            : text;
    }

    public CallArguments ArgumentsOf(CallSyntax call, TypingScope scope) =>
        new(
            [.. call.Arguments.Select(argument => typer.Expressions.Type(argument, scope))],
            [.. call.NamedArguments.Select(argument => (argument.Name, typer.Expressions.Type(argument.Value, scope)))],
            call.Span
        );

    public TypedExpression Value(CallSyntax call, TypingScope scope)
    {
        TypedExpression value = Type(call, scope);
        return value.Type != TypeRules.Nothing
            ? value
            : throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"'{call.Function}' has no outputs, so its call has no value.",
                call.Span,
                "Call it as a statement or an equation of its own."
            );
    }

    public TypedExpression Type(CallSyntax call, TypingScope scope)
    {
        if (BuiltinName(call, scope) is { } builtin)
        {
            return BuiltinTyper.Knows(builtin)
                ? typer.Builtins.Type(builtin, ArgumentsOf(call, scope), scope)
                : typer.ModelOperators.Type(builtin, call, scope);
        }

        var (callee, input) = Resolve(call.Function, scope);
        CallArguments arguments = ArgumentsOf(call, scope);
        return callee switch
        {
            { IsFunction: true } => Call(typer.Functions.Of(callee), arguments, scope, input),
            { Primitive: ExternalObjectType } => Call(
                typer.Functions.OfExternalObject(callee, "constructor"),
                arguments,
                scope
            ),
            { Primitive: EnumerationType enumeration } => BuiltinTyper.Convert(
                BuiltinTyper.Require(arguments.Exactly(callee.Name, "i")[0], PrimitiveType.Integer, callee.Name),
                enumeration,
                call.Span
            ),
            _ when callee.IsRecord || (callee.IsConnector && callee.Lineage.Any(node => node.IsRecord)) => Construct(
                callee,
                arguments,
                scope
            ),
            _ => throw new EqSimException(
                SemanticCodes.WrongKindOfName,
                $"'{call.Function}' is a {ClassRules.Describe(callee.Kind)}, which cannot be called.",
                call.Function.Span,
                "Only functions and records can."
            ),
        };
    }

    /// <summary>Calls a function, or the function-valued <paramref name="input"/> whose class it is.</summary>
    public TypedExpression Call(
        FunctionDefinition function,
        CallArguments arguments,
        TypingScope scope,
        TypedExpression? input = null
    ) => Apply(function.Class, function.Inputs, arguments, scope, values =>
        {
            CallExpression call = Build.Call(function.Typed, [.. function.Inputs.Select(values.Of)], arguments.Span);
            return input is null ? call : call with { Function = input };
        });

    /// <summary>Section 12.4.2.1.</summary>
    public TypedExpression PartialApplication(PartialApplicationSyntax syntax, TypingScope scope)
    {
        var (callee, input) = Resolve(
            new ReferenceSyntax(
                [.. syntax.Function.Parts.Select(part => new ReferencePart(part, []))],
                syntax.Function.IsGlobal,
                syntax.Span
            ),
            scope
        );
        FunctionDefinition function = callee.IsFunction
            ? typer.Functions.Of(callee)
            : throw new EqSimException(
                SemanticCodes.WrongKindOfName,
                $"'{syntax.Function}' is not a function.",
                syntax.Span,
                "Name a function."
            );
        var arguments = new CallArguments(
            [],
            [.. syntax.Arguments.Select(argument => (argument.Name, typer.Expressions.Type(argument.Value, scope)))],
            syntax.Span
        );
        TypedExpression?[] bound =
        [
            .. arguments
                .Fill(callee.Name, 0, [.. function.Inputs.Select(formal => formal.Name)])
                .Select((value, i) => value is null ? null : Pass(value, function.Inputs[i], callee.Name, scope)),
        ];
        if (input is null)
        {
            return Build.FunctionValue(function.Typed, bound, syntax.Span);
        }

        // The function is itself a value, so it becomes the first bound argument of one that calls it.
        Local[] locals =
        [
            new Local("function", input.Type),
            .. function.Typed.Inputs.Select(formal => new Local(formal.Name, formal.Type)),
        ];
        LocalExpression[] reads = [.. locals.Select(local => new LocalExpression(local, syntax.Span))];
        CallExpression forwarded = Build.Call(function.Typed, [.. reads.Skip(1)], syntax.Span) with
        {
            Function = reads[0],
        };
        return Build.FunctionValue(
            Build.Function(function.Typed.Name, locals, forwarded),
            [input, .. bound],
            syntax.Span
        );
    }

    /// <summary>The class that is called, and the function-valued input if the name is one.</summary>
    private static (ClassNode Class, TypedExpression? Input) Resolve(ReferenceSyntax name, TypingScope scope)
    {
        Member member = Lookup.First(name.Parts[0].Name, name.IsGlobal, scope.Class, name.Span, out _)
            ?? throw Lookup.Unknown(name.Parts[0].Name, scope.Class, name.Span);
        if (member is LiteralMember)
        {
            throw new EqSimException(
                SemanticCodes.WrongKindOfName,
                $"'{name.Parts[0].Name}' is a literal, which cannot be called.",
                name.Span,
                "Only functions and records can."
            );
        }

        bool viaComponent = false;
        for (int i = 1; i < name.Parts.Count; i++)
        {
            string part = name.Parts[i].Name;
            if (member is ComponentNode && member.Target is ComponentNode component)
            {
                viaComponent = true;
                member = component.Class.Find(part) ?? throw Lookup.NoElement(component.Class, part, name.Span);
                if (member.IsProtected || component.Rank > 0 || component.Condition is not null)
                {
                    throw member.IsProtected ? Lookup.Protected(member, component.Class, name.Span)
                    : component.Condition is null ? NotThroughComponent(name)
                    : new EqSimException(
                        SemanticCodes.ConditionalUse,
                        $"'{component.Name}' is conditional, so no function can be called through it.",
                        name.Span,
                        "Name the function by its class."
                    );
                }
            }
            else
            {
                ClassNode container = ((ClassMember)member.Target).Class;
                member = Lookup.InClass(container, part, name.Span, scope.Class);
                if (viaComponent && (member is ComponentNode || container.Kind == ClassKind.Operator))
                {
                    throw NotThroughComponent(name);
                }
            }
        }

        if (member is ComponentNode input)
        {
            return input.Class.IsFunction && scope.Substitute?.Invoke(input) is { } value
                ? (input.DeclaredClass, value)
                : throw new EqSimException(
                    SemanticCodes.WrongKindOfName,
                    $"'{name}' is a component, which cannot be called.",
                    name.Span,
                    "For a subscript, use square brackets."
                );
        }

        ClassNode found = ((ClassMember)member.Target).Class;
        return viaComponent && found.Kind != ClassKind.Function ? throw NotThroughComponent(name) : (found, null);
    }

    private static EqSimException NotThroughComponent(ReferenceSyntax name) =>
        new(
            SemanticCodes.InaccessibleName,
            $"'{name}' cannot be called through a component.",
            name.Span,
            "That needs a plain function, reached through components that are neither arrays nor conditional."
        );

    private TypedExpression Pass(TypedExpression value, ComponentNode input, string function, TypingScope scope)
    {
        // A function with more inputs than are asked for keeps the defaults of the rest.
        if (
            value is FunctionExpression passed
            && input.Type.Element is FunctionType wanted
            && ((FunctionType)passed.Type.Element).Inputs.Count > wanted.Inputs.Count
            && typer.Functions.DefinitionOf(passed.Function) is { } definition
        )
        {
            var values = new InitialValues(typer, definition.Class, scope, _ =>
                TypeRules.Mismatch(value, $"a function like {wanted.Name}", $"Input '{input.Name}' of '{function}'")
            );
            int open = 0;
            value = Build.FunctionValue(
                passed.Function,
                [
                    .. definition.Inputs.Select(
                        (formal, i) =>
                            passed.Bound.ElementAtOrDefault(i)
                            ?? (open++ < wanted.Inputs.Count ? null : values.Of(formal))
                    ),
                ],
                value.Span
            );
        }

        return TypeRules.Coerce(value, input.Type, $"Input '{input.Name}' of '{function}'");
    }

    /// <summary>Section 12.6.1: a model is cast to a record by the names of its public components.</summary>
    private IEnumerable<(string, TypedExpression)> FieldsFrom(
        ComponentReference model,
        List<ComponentNode> fields,
        TypingScope scope
    )
    {
        foreach (ComponentNode field in fields)
        {
            if (
                model.Last.Class.Find(field.Name) is ComponentNode
                {
                    IsProtected: false,
                    IsOuter: false,
                    Condition: null
                } part
            )
            {
                TypedExpression value = ComponentReference.To(
                    [.. model.Steps, new ReferenceStep(part, [])],
                    model.Span
                );
                bool isModel = value.Type.Element is OpaqueType && field.Class.IsRecord;
                yield return (
                    field.Name,
                    isModel ? Construct(field.DeclaredClass, new CallArguments([value], [], model.Span), scope) : value
                );
            }
        }
    }

    private TypedExpression Construct(ClassNode record, CallArguments arguments, TypingScope scope)
    {
        List<FunctionDefinition> overloads = typer.Overloads.Candidates(record.ElementType, "'constructor'");
        if (typer.Overloads.TryCall(overloads, arguments, scope) is { } overloaded)
        {
            return overloaded;
        }

        List<ComponentNode> inputs =
        [
            .. record.Components.Where(field =>
                field.Modifier.ValueLayer is null || !(field.IsFinal || field.Variability == Variability.Constant)
            ),
        ];
        if (arguments is { Positional: [ComponentReference { Type.Element: OpaqueType } model], Named: [] })
        {
            TypedExpression Cast(TypedExpression element)
            {
                if (element is not ComponentReference source)
                {
                    throw TypeRules.Mismatch(model, "one component, or an array of them", "What is cast to a record");
                }

                var fields = new CallArguments([], [.. FieldsFrom(source, inputs, scope)], arguments.Span);
                return Construct(record, fields, scope);
            }

            return Build.Map([model], [model.Type.Rank], elements => Cast(elements[0]), arguments.Span);
        }

        return Apply(record, inputs, arguments, scope, values => new RecordExpression(
            [.. record.Components.Select(values.Of)],
            new DataType(record.ElementType),
            arguments.Span
        ));
    }

    /// <summary>
    /// Gives the arguments to the inputs of a function or a record constructor, element by element if they have more
    /// dimensions (section 12.4.6).
    /// </summary>
    private TypedExpression Apply(
        ClassNode callee,
        IReadOnlyList<ComponentNode> inputs,
        CallArguments arguments,
        TypingScope scope,
        Func<InitialValues, TypedExpression> make
    )
    {
        string[] names = [.. inputs.Select(input => input.Name)];
        TypedExpression?[] slots = arguments.Fill(callee.Name, 0, names);
        int[] given = [.. Enumerable.Range(0, slots.Length).Where(i => slots[i] is not null)];
        int[] excess = [.. given.Select(i => Math.Max(0, slots[i]!.Type.Rank - inputs[i].Rank))];
        if (
            callee.IsFunction
            && excess.Any(rank => rank > 0)
            && (
                typer.Functions.Of(callee).Typed.Outputs.Count != 1
                || excess.Where(rank => rank > 0).Distinct().Count() > 1
            )
        )
        {
            Array.Fill(excess, 0);
        }

        return Build.Map(
            [.. given.Select(i => slots[i]!)],
            excess,
            elements =>
            {
                var values = new InitialValues(typer, callee, scope, missing =>
                    arguments.Invalid(
                        callee.Name,
                        $"needs {(callee.IsFunction ? "an argument" : "a value")} for '{missing.Name}'",
                        names
                    )
                );
                for (int i = 0; i < given.Length; i++)
                {
                    values.Give(inputs[given[i]], Pass(elements[i], inputs[given[i]], callee.Name, scope));
                }

                return make(values);
            },
            arguments.Span
        );
    }
}
