namespace EqSim.Tooling.Editing;

/// <summary>The diagnostics of edits in a diagram.</summary>
internal static class EditCodes
{
    /// <summary>An edit in a diagram concerns something that the class's own text does not hold.</summary>
    public const int NotOwn = 6960;

    /// <summary>The new name of a component or a class is no identifier, or is in use.</summary>
    public const int BadName = 6961;

    /// <summary>A class cannot be copied into a file of its own.</summary>
    public const int NotCopiable = 6962;

    /// <summary>An edit or a copy would not mean the same in a text that is written for an older library.</summary>
    public const int NeedsConversion = 6963;

    /// <summary>A text has a character that its file's encoding lacks.</summary>
    public const int Unencodable = 7954;
}
