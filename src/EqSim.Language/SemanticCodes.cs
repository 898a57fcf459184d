namespace EqSim.Language;

/// <summary>The diagnostics of lookup, typing and flattening.</summary>
public static class SemanticCodes
{
    /// <summary>A name refers to nothing.</summary>
    public const int UnknownName = 2001;

    /// <summary>A name refers to something that cannot be reached from here, or not in this way.</summary>
    public const int InaccessibleName = 2002;

    /// <summary>A name refers to a class where a component is needed, or the like.</summary>
    public const int WrongKindOfName = 2003;

    /// <summary>A name is declared, imported or modified twice.</summary>
    public const int Duplicate = 2004;

    /// <summary>A class, a size or a value is defined in terms of itself.</summary>
    public const int Cycle = 2005;

    /// <summary>A class holds what its kind of class may not.</summary>
    public const int ClassRestriction = 2006;

    /// <summary>A class cannot be extended here.</summary>
    public const int InvalidBase = 2007;

    /// <summary>A partial class is used as if it were complete.</summary>
    public const int PartialClass = 2008;

    /// <summary>A prefix does not suit its declaration.</summary>
    public const int InvalidPrefix = 2009;

    /// <summary>A modifier names nothing, or something that cannot be modified.</summary>
    public const int InvalidModifier = 2010;

    /// <summary>A redeclaration is not allowed, or does not fit the constraining type.</summary>
    public const int InvalidRedeclaration = 2011;

    /// <summary>An outer element does not match its inner element.</summary>
    public const int InnerOuterMismatch = 2012;

    /// <summary>An expression has the wrong type or number of dimensions.</summary>
    public const int TypeMismatch = 2020;

    /// <summary>Array sizes disagree, or are negative or unknown.</summary>
    public const int SizeMismatch = 2021;

    /// <summary>A subscript is out of range.</summary>
    public const int SubscriptOutOfRange = 2022;

    /// <summary>An expression varies more than its place allows.</summary>
    public const int TooVariable = 2023;

    /// <summary>The arguments of a call do not fit the function.</summary>
    public const int InvalidCall = 2024;

    /// <summary>An equation, a statement or an operator is not allowed where it stands.</summary>
    public const int Misplaced = 2025;

    /// <summary>A value that the structure of the model depends on cannot be found at translation.</summary>
    public const int NotEvaluable = 2026;

    /// <summary>A constant has no value.</summary>
    public const int MissingValue = 2027;

    /// <summary>The branches of an if- or when-equation do not match.</summary>
    public const int UnbalancedBranches = 2028;

    /// <summary>A conditional component is used outside a connection.</summary>
    public const int ConditionalUse = 2029;

    /// <summary>Something that cannot be assigned is assigned.</summary>
    public const int InvalidTarget = 2030;

    /// <summary>Two things cannot be connected.</summary>
    public const int InvalidConnection = 2040;

    /// <summary>A connector has the wrong mix of potential, flow and stream variables.</summary>
    public const int InvalidConnector = 2041;

    /// <summary>The graph of overconstrained connections has no root, or a loop that cannot be cut.</summary>
    public const int InvalidConnectionGraph = 2042;

    /// <summary>A connector is left open, or connected more than once, though its annotation forbids that.</summary>
    public const int RestrictedConnection = 2043;

    /// <summary>Warning: a parameter has no value, so its start value is used.</summary>
    public const int ParameterWithoutValue = 2101;

    /// <summary>Warning: an inner component was missing, and has been added.</summary>
    public const int MissingInner = 2102;

    /// <summary>Warning: one value modifies a whole array without 'each'.</summary>
    public const int MissingEach = 2103;

    /// <summary>Warning: the units of an equation, a binding or a connection do not fit.</summary>
    public const int UnitMismatch = 2105;

    /// <summary>A use of clocks that is not supported.</summary>
    public const int UnsupportedOperator = 4101;

    /// <summary>A use of messages or of changing structure that is not supported.</summary>
    public const int UnsupportedExtension = 4102;

    /// <summary>Another construct that is valid, but not translated yet.</summary>
    public const int UnsupportedConstruct = 4103;

    /// <summary>The class to translate does not exist.</summary>
    public const int UnknownModel = 6151;

    /// <summary>A parameter override names nothing that can be set, or has an unfit value.</summary>
    public const int InvalidOverride = 6152;

    /// <summary>
    /// An algorithm can change a variable between events that keeps its value from one event to the next.
    /// </summary>
    public const int StaleValue = 2106;

    /// <summary>
    /// Warning: pre() of a continuous-time variable outside a when-clause. The run stops if it moves between events.
    /// </summary>
    public const int PreOfContinuous = 2107;

    /// <summary>Warning: what a redeclaration has left no longer replaceable is redeclared again.</summary>
    public const int RedeclaredAgain = 2110;

    /// <summary>Warning: a class breaks a rule that other tools do not enforce, and is taken as it is.</summary>
    public const int Tolerated = 2111;
}
