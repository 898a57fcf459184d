using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>A class as an element of another, or of the top level.</summary>
internal sealed class ClassMember(ClassSyntax original, ClassNode? holder, GlobalScope global)
    : Member(original, holder, global)
{
    private static readonly string[] FunctionAnnotations = ["derivative", "inverse", "GenerateEvents"];

    private ClassNode? resolved;
    private bool isResolving;

    public ClassNode Class => resolved ?? Resolve();

    /// <summary>
    /// Of a class that extends an inherited one without redeclaring it: that one, which the base class goes on using.
    /// </summary>
    public ClassMember? Hidden { get; set; }

    private ClassNode Resolve()
    {
        if (isResolving)
        {
            throw new EqSimException(
                SemanticCodes.Cycle,
                $"Class '{Name}' is defined in terms of itself.",
                Span,
                "Name another class after the '='."
            );
        }

        isResolving = true;
        try
        {
            RedeclarationRules.CheckAllowed(this);
            ClassRules.CheckName(Original);
            resolved = Build(Outside.Layers);
        }
        finally
        {
            isResolving = false;
        }

        RedeclarationRules.CheckConstraints(this, resolved);
        Repetitions.CheckMeaning(this);
        return resolved;
    }

    private ClassNode Build(IReadOnlyList<ModifierLayer> layers)
    {
        ModifierLayer? chosen = layers.FirstOrDefault(layer => layer.Redeclared is not null);
        var syntax = (ClassSyntax)(chosen?.Redeclared ?? Original);
        ClassNode? scope = chosen?.Scope ?? Holder;
        if (chosen is not null && syntax.Body is CompositionSyntax { ExtendsInherited: true })
        {
            List<ModifierLayer> above = [.. layers.TakeWhile(layer => layer != chosen)];
            return new ClassNode(syntax, scope, Holder, new Modifier([.. above]), Global)
            {
                Replaced = Build([.. layers.Skip(above.Count + 1)]),
            };
        }

        Modifier modifier = Merge(layers);
        if (modifier.Layers.FirstOrDefault(layer => layer.Value is not null) is { } valued)
        {
            throw new EqSimException(
                SemanticCodes.InvalidModifier,
                $"'{Name}' is a class, so it cannot be given a value.",
                valued.Span,
                $"To replace it, write 'redeclare {ClassRules.Describe(syntax.Kind)} {Name} = …'."
            );
        }

        // A mere new name shares the class, so that a medium passed through a model has one set of functions and
        // constants.
        if (
            syntax
                is {
                    Kind: ClassKind.Package or ClassKind.Function,
                    Body: ShortClassSyntax { Dimensions: [], Direction: Prefixes.None } alias
                }
            && !modifier.ModifiesElements
            && !syntax.Has(Prefixes.Partial | Prefixes.Impure | Prefixes.Pure)
            && !FunctionAnnotations.Any(name => syntax.Annotation?.Mentions(name) == true)
        )
        {
            Global.ReportConversionOf(syntax);
            ClassNode target = Lookup.Class(alias.Base, scope ?? Global.Top);
            if (target.Kind == syntax.Kind)
            {
                return target;
            }
        }

        bool mayExtend = Hidden?.Declaration.Syntax.Has(Prefixes.Replaceable) == true;
        return new ClassNode(syntax, scope, Holder, modifier, Global) { Replaced = mayExtend ? Hidden!.Class : null };
    }
}
