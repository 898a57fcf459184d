using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>The restrictions on each kind of class (sections 4.6, 7.1.3 and 12.2).</summary>
internal static class ClassRules
{
    public static string Describe(ClassKind kind) =>
        kind switch
        {
            ClassKind.OperatorRecord => "operator record",
            ClassKind.ExpandableConnector => "expandable connector",
            ClassKind.OperatorFunction => "operator function",
            _ => kind.ToString().ToLowerInvariant(),
        };

    public static void CheckName(NamedElementSyntax element)
    {
        if (
            element.Name is "Real" or "Integer" or "Boolean" or "String"
            && element is not ClassSyntax { Body: PredefinedSyntax }
        )
        {
            throw new EqSimException(
                SemanticCodes.Duplicate,
                $"'{element.Name}' is the name of a predefined type.",
                element.Span,
                "Choose another name."
            );
        }
    }

    public static void CheckEnumeration(ClassNode node, EnumerationSyntax syntax)
    {
        HashSet<string> taken = ["quantity", "min", "max", "start", "fixed"];
        if (syntax.Literals.FirstOrDefault(literal => !taken.Add(literal)) is { } repeated)
        {
            throw new EqSimException(
                SemanticCodes.Duplicate,
                $"'{repeated}' is already a literal or an attribute of '{node.Name}'.",
                node.Syntax.Span,
                "Rename the literal."
            );
        }
    }

    public static void CheckBase(ClassNode node, ClassNode inherited, SourceSpan span)
    {
        ClassKind kind = inherited.Kind;
        bool isAllowed =
            kind == node.Kind
            || kind == ClassKind.Class
            || node.Kind switch
            {
                ClassKind.Class => true,
                ClassKind.Model => kind is ClassKind.Block or ClassKind.Record,
                ClassKind.Block => kind is ClassKind.Record,
                ClassKind.Connector => kind is ClassKind.Type or ClassKind.Record or ClassKind.OperatorRecord,
                ClassKind.OperatorFunction => kind is ClassKind.Function,
                ClassKind.Operator => kind is ClassKind.Package,
                _ => false,
            };
        if (!isAllowed)
        {
            var violation = new EqSimException(
                SemanticCodes.InvalidBase,
                $"The {Describe(node.Kind)} '{node.Name}' cannot extend the {Describe(kind)} '{inherited.Name}'.",
                span,
                "Give both the same kind of class."
            );
            SourceSpan culprit =
                node.Syntax.Body is CompositionSyntax && IsOnlyAnIcon(inherited) ? inherited.Syntax.Span
                : (node.Kind, kind) is (ClassKind.Block, ClassKind.Model) ? span
                : throw violation;
            Leniency.Report(node.Global, culprit, violation);
        }

        if (
            node.Syntax.Body is CompositionSyntax
            && inherited.Syntax.Body is CompositionSyntax body
            && body
                .Elements.OfType<ClassSyntax>()
                .FirstOrDefault(nested => nested is { Kind: ClassKind.OperatorRecord, Body: CompositionSyntax })
                is { } held
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidBase,
                $"'{inherited.Name}' holds the operator record '{held.Name}', so it cannot be extended.",
                span,
                "Import from it instead."
            );
        }

        if (
            kind == ClassKind.OperatorRecord
            && node.Syntax.Body is not ShortClassSyntax
            && node.Kind != ClassKind.Connector
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidBase,
                $"The operator record '{inherited.Name}' can be extended only by a short class definition.",
                span,
                $"Write 'operator record {node.Name} = {inherited.Name}(…)'."
            );
        }
    }

    public static void CheckContents(ClassNode node)
    {
        if (node.Syntax.Body is not CompositionSyntax body)
        {
            return;
        }

        ClassContents contents = node.Contents;
        bool standsAlone =
            contents.Primitive is not (null or ExternalObjectType)
            || contents.Dimensions.Count > 0
            || contents.Direction != Prefixes.None;
        if (
            standsAlone
            && (
                contents.Bases.Any(other => other.Components.Count > 0) && contents.Bases.Count > 1
                || body.Elements.Any(element => element is ComponentSyntax)
            )
        )
        {
            throw new EqSimException(
                SemanticCodes.InvalidBase,
                $"'{node.Name}' extends a simple type, an array class or a prefixed class, so it can have no other components.",
                node.Syntax.Span,
                "Declare a component of that class instead of extending it."
            );
        }

        foreach (SectionSyntax section in body.Sections)
        {
            bool isAllowed =
                node.Kind is ClassKind.Class or ClassKind.Model or ClassKind.Block
                || (node.IsFunction && section is { IsAlgorithm: true, IsInitial: false });
            if (!isAllowed)
            {
                throw Forbidden(
                    node,
                    $"an {(section.IsInitial ? "initial " : "")}{(section.IsAlgorithm ? "algorithm" : "equation")} section",
                    section.Span
                );
            }
        }

        if (body.External is not null && !node.IsFunction)
        {
            throw Forbidden(node, "an external-clause", body.External.Span);
        }

        foreach (NamedElementSyntax element in body.Named)
        {
            if (WhatIsForbidden(node, element) is { } forbidden)
            {
                throw Forbidden(node, forbidden, element.Span);
            }
        }
    }

    private static bool IsOnlyAnIcon(ClassNode node) =>
        node.Syntax is { Folder: null, Body: CompositionSyntax { External: null, Sections: [] } }
        && node.Contents.Members.Count == 0
        && node.Bases.All(IsOnlyAnIcon);

    private static string? WhatIsForbidden(ClassNode node, NamedElementSyntax element) =>
        node switch
        {
            { IsRecord: true } or { IsConnector: true } when element.IsProtected => "protected elements",
            { IsRecord: true }
            or { IsConnector: true }
            or { IsFunction: true } when element.Has(Prefixes.Inner | Prefixes.Outer) => "inner or outer elements",
            { IsRecord: true }
                when element is ComponentSyntax
                    && element.Has(Prefixes.Input | Prefixes.Output | Prefixes.Flow | Prefixes.Stream) =>
                "input, output, flow or stream components",
            { Kind: ClassKind.Package }
                when element is ComponentSyntax && !element.Has(Prefixes.Constant | Prefixes.Redeclare) =>
                "components that are not constants",
            { Kind: ClassKind.Operator }
                when element is not ClassSyntax { Kind: ClassKind.Function or ClassKind.OperatorFunction } =>
                "anything but functions",
            { Kind: ClassKind.ExpandableConnector } when element.Has(Prefixes.Flow) => "flow components",
            { IsConnector: false } when element.Has(Prefixes.Stream) => "stream components",
            _ => null,
        };

    private static EqSimException Forbidden(ClassNode node, string what, SourceSpan span) =>
        new(
            SemanticCodes.ClassRestriction,
            $"The {Describe(node.Kind)} '{node.Name}' cannot have {what}.",
            span,
            "Remove it, or use another kind of class."
        );
}
