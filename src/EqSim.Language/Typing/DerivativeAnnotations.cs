using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Reads the derivatives that a function declares (section 12.7.1).</summary>
internal static class DerivativeAnnotations
{
    public static List<DerivativeAnnotation> Of(ClassNode function, List<ComponentNode> inputs, FunctionTyper functions)
    {
        List<DerivativeAnnotation> found = [];
        foreach (ClassNode node in AnnotatedBases.Of(function, "derivative"))
        {
            foreach (ElementModificationSyntax entry in node.Syntax.Annotation!.Modification.Named("derivative"))
            {
                if (entry.Modification is { Value: { } name } options)
                {
                    ClassNode derivative = ReferenceTyper.ClassNamed(
                        name,
                        new TypingScope(node.Syntax.Body is ShortClassSyntax ? node.Enclosing ?? node : node)
                    )
                        is { IsFunction: true } named
                        ? named
                        : throw new EqSimException(
                            SemanticCodes.UnknownName,
                            $"'{name.Span.Text}' is not a function.",
                            name.Span,
                            "The derivative annotation must name one."
                        );
                    int order = (int)((options.Find("order")?.Value as NumberSyntax)?.Value ?? 1);
                    found.Add(
                        new DerivativeAnnotation(
                            functions.Of(derivative).Typed,
                            order,
                            Positions(options, "zeroDerivative"),
                            Positions(options, "noDerivative")
                        )
                    );
                }
            }
        }

        return found;

        static IEnumerable<string> NamesIn(ElementModificationSyntax option)
        {
            if (option.Modification?.Value is { } value)
            {
                return SyntaxWalker
                    .Descendants(value)
                    .OfType<ReferenceSyntax>()
                    .Select(reference => reference.Parts[0].Name);
            }

            var arguments = option.Modification?.Arguments.OfType<ElementModificationSyntax>() ?? [];
            return arguments.Select(argument => argument.Name.Parts[0]);
        }

        List<int> Positions(ModificationSyntax options, string option) =>
            [
                .. options
                    .Named(option)
                    .SelectMany(NamesIn)
                    .Select(name => inputs.FindIndex(input => input.Name == name))
                    .Where(position => position >= 0),
            ];
    }
}
