using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>A function class, with the typed function made from it.</summary>
internal sealed record FunctionDefinition(ClassNode Class, IReadOnlyList<ComponentNode> Inputs, TypedFunction Typed);

/// <summary>Makes typed functions of function classes (chapter 12).</summary>
internal sealed class FunctionTyper(Typer typer)
{
    private readonly Dictionary<ClassNode, FunctionDefinition> byClass = [];
    private readonly Dictionary<TypedFunction, FunctionDefinition> byFunction = [];
    private readonly Dictionary<TypedFunction, InliningChoice> inlining = [];
    private readonly HashSet<TypedFunction> constructors = [];

    public PaddedFunctions Padded { get; } = new();

    public FunctionDefinition Of(ClassNode function)
    {
        if (!byClass.TryGetValue(function, out FunctionDefinition? definition))
        {
            definition = Define(function);
            byClass[function] = definition;
            byFunction[definition.Typed] = definition;
        }

        return definition;
    }

    /// <summary>The constructor or the destructor (section 12.9.7).</summary>
    public FunctionDefinition OfExternalObject(ClassNode type, string name)
    {
        ClassNode declaring = type
            .Lineage.First(node => node.Bases.Any(inherited => inherited.Syntax.Body is PredefinedSyntax))
            .Origin;
        FunctionDefinition definition = declaring.Find(name) is ClassMember { Class.IsFunction: true } member
            ? Of(member.Class)
            : throw new EqSimException(
                SemanticCodes.ClassRestriction,
                $"The external object '{declaring.Name}' has no function '{name}'.",
                declaring.Syntax.Span,
                "It needs a constructor and a destructor."
            );
        if (constructors.Add(definition.Typed) && name == "constructor")
        {
            definition.Typed.Destructor = OfExternalObject(type, "destructor").Typed;
        }

        return definition;
    }

    /// <summary>Whether each call makes or ends an object of its own.</summary>
    public bool ManagesObject(TypedFunction function) => constructors.Contains(function);

    /// <summary>Null for a function that the compiler made.</summary>
    public FunctionDefinition? DefinitionOf(TypedFunction function) => byFunction.GetValueOrDefault(function);

    public void PreferInline(TypedFunction function) => inlining[function] = InliningChoice.Preferred;

    public InliningChoice InliningOf(TypedFunction function)
    {
        if (!inlining.TryGetValue(function, out InliningChoice choice))
        {
            choice = DefinitionOf(function) is { } definition ? InliningRules.Decide(definition) : InliningChoice.Never;
            inlining[function] = choice;
        }

        return choice;
    }

    private static void CheckComponent(ComponentNode component, ClassNode function)
    {
        bool isFormal = component.OwnDirection() != Prefixes.None;
        string? problem =
            isFormal && component.IsProtected ? "is an input or an output, so it must be public"
            : !isFormal && !component.IsProtected ? "is public, so it must be an input or an output"
            : component.Type.Element is OpaqueType
            || (component.IsConnector && !component.IsPrimitive && !component.Class.Lineage.Any(node => node.IsRecord))
                ? "must have a type, a record or a function as its class"
            : null;
        if (problem is not null)
        {
            throw new EqSimException(
                SemanticCodes.ClassRestriction,
                $"'{component.Name}' in function '{function.Name}' {problem}.",
                component.Span,
                "Change its declaration."
            );
        }
    }

    /// <summary>Puts each declaration after those that it reads. Inputs have their values from the start.</summary>
    private static List<Declaration> Sort(List<Declaration> declarations, IReadOnlyList<Local> inputs)
    {
        Dictionary<Local, Declaration> byLocal = declarations.ToDictionary(declaration => declaration.Local);
        Dictionary<Local, bool> isPlaced = [];
        List<Declaration> sorted = [];
        declarations.OrderBy(declaration => !inputs.Contains(declaration.Local)).ToList().ForEach(Place);
        return sorted;

        void Place(Declaration declaration)
        {
            if (!isPlaced.TryAdd(declaration.Local, false))
            {
                if (!isPlaced[declaration.Local] && !inputs.Contains(declaration.Local))
                {
                    throw new EqSimException(
                        SemanticCodes.Cycle,
                        $"The value or the size of '{declaration.Local.Name}' depends on itself.",
                        declaration.Span,
                        "Assign it in the algorithm."
                    );
                }

                return;
            }

            foreach (
                LocalExpression read in declaration
                    .Dimensions.Append(declaration.Value)
                    .OfType<TypedExpression>()
                    .SelectMany(TreeWalker.Descendants)
                    .OfType<LocalExpression>()
            )
            {
                if (byLocal.TryGetValue(read.Local, out Declaration? earlier))
                {
                    Place(earlier);
                }
            }

            isPlaced[declaration.Local] = true;
            sorted.Add(declaration);
        }
    }

    private FunctionDefinition Define(ClassNode function)
    {
        var locals = function.Components.ToDictionary(
            component => component,
            component => new Local(component.Name, component.Type)
        );
        List<ComponentNode> inputs =
        [
            .. function.Components.Where(component => component.OwnDirection() == Prefixes.Input),
        ];
        inputs.FindAll(input => input.IsProtected).ForEach(input => CheckComponent(input, function));
        Local[] inputLocals = [.. inputs.Select(input => locals[input])];
        Local[] outputLocals =
        [
            .. function
                .Components.Where(component => component.OwnDirection() == Prefixes.Output)
                .Select(output => locals[output]),
        ];
        var typed = new TypedFunction(
            function.FullName,
            inputLocals,
            outputLocals,
            () => MakeBody(function, locals, inputLocals, outputLocals),
            function.Syntax.Span
        )
        {
            Purity =
                function.Lineage.Any(node => node.Syntax.Has(Prefixes.Impure)) ? Purity.Impure
                : function.Lineage.Any(node => node.Syntax.Has(Prefixes.Pure)) ? Purity.Pure
                : Purity.Unmarked,
            AsksForInlining = InliningRules.IsAsked(function),
            GeneratesEvents = function.Flag("GenerateEvents") == true,
            FindInverse = position => InverseAnnotations.Find(typer, function, locals, inputs[position]),
            FindDerivatives = () => DerivativeAnnotations.Of(function, inputs, this),
        };
        return new FunctionDefinition(function, inputs, typed);
    }

    private FunctionBody MakeBody(
        ClassNode function,
        Dictionary<ComponentNode, Local> locals,
        Local[] inputs,
        Local[] outputs
    )
    {
        if (function.IsPartial)
        {
            throw new EqSimException(
                SemanticCodes.PartialClass,
                $"The function '{function.FullName}' is partial, so it cannot be called.",
                function.Syntax.Span,
                "Redeclare it as a function that has an algorithm."
            );
        }

        var values = new InitialValues(typer, function, new TypingScope(function) { InFunction = true }, missing: null);
        foreach (var (component, local) in locals)
        {
            CheckComponent(component, function);
            values.Give(component, new LocalExpression(local, component.Span));
        }

        TypingScope scope = values.Scope with { InAlgorithm = true };
        List<Declaration> declarations =
        [
            .. function.Components.Select(component => new Declaration(
                locals[component],
                [.. component.Dimensions.Select(dimension => typer.Subscripts.Size(dimension, scope))],
                inputs.Contains(locals[component]) ? null : values.Declared(component),
                component.Span
            )),
        ];
        if (function.Lineage.FirstOrDefault(node => node.Syntax.Body is PartialDerivativeSyntax) is { } derivative)
        {
            return DerivativeBody(derivative, declarations, inputs, outputs);
        }

        List<ClassNode> externals =
        [
            .. function.Lineage.Where(node => node.Syntax.Body is CompositionSyntax { External: not null }),
        ];
        if (function.Sections.Count + externals.Count > 1)
        {
            throw new EqSimException(
                SemanticCodes.ClassRestriction,
                $"The function '{function.Name}' has more than one algorithm section or external-clause.",
                function.Syntax.Span,
                "Join them into one."
            );
        }

        List<TypedStatement> statements =
        [
            .. function.Sections.SelectMany(entry =>
                typer.Clauses.Type(entry.Section.Clauses, scope with { Class = entry.Scope })
            ),
        ];
        CheckTargets(statements, inputs);
        var body = new FunctionBody(Sort(declarations, inputs), statements);
        return externals.Count == 0
            ? Padded.WithLiteralsPadded(ShortArguments.Allowed(body, inputs), outputs)
            : ExternalTyper.Add(typer, body, inputs, outputs, scope with { Class = externals[0] });
    }

    private FunctionBody DerivativeBody(
        ClassNode derivative,
        List<Declaration> declarations,
        Local[] inputs,
        Local[] outputs
    )
    {
        List<Declaration> formals = declarations.FindAll(declaration =>
            inputs.Contains(declaration.Local) || outputs.Contains(declaration.Local)
        );
        return new FunctionBody(Sort(formals.ConvertAll(formal => formal with { Value = null }), inputs), [])
        {
            DerivativeOf = DerivativeOf(derivative, inputs, outputs),
        };
    }

    /// <summary>Section 12.7.2.</summary>
    private (TypedFunction, IReadOnlyList<int>) DerivativeOf(ClassNode derivative, Local[] inputs, Local[] outputs)
    {
        var syntax = (PartialDerivativeSyntax)derivative.Syntax.Body;
        List<int> positions =
        [
            .. syntax.Inputs.Select(name =>
                Array.FindIndex(inputs, input => input.Name == name && input.Type == DataType.Real)
            ),
        ];
        return !positions.Contains(-1) && Array.TrueForAll(outputs, output => output.Type.Element == PrimitiveType.Real)
            ? (Of(Lookup.Class(syntax.Function, derivative.Enclosing ?? derivative.Global.Top)).Typed, positions)
            : throw new EqSimException(
                SemanticCodes.TypeMismatch,
                "A partial derivative is taken of Real outputs, by inputs that are scalar Reals.",
                derivative.Syntax.Span,
                "Check the names after the function's."
            );
    }

    private static void CheckTargets(List<TypedStatement> statements, Local[] inputs)
    {
        if (
            TreeWalker
                .Targets(statements)
                .FirstOrDefault(target =>
                    ClauseTyper.RootOf(target) is LocalExpression root && inputs.Contains(root.Local)
                ) is
            { } assigned
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidTarget,
                "An input of a function cannot be assigned.",
                assigned.Span,
                "Copy it to a protected variable."
            );
        }
    }
}
