# Completion for cimc. In $PROFILE: cimc completion powershell | Out-String | Invoke-Expression
Register-ArgumentCompleter -Native -CommandName cimc -ScriptBlock {
    param($typed, $command, $cursor)
    $before = @($command.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
    cimc completion powershell --typed ":$typed" '--' @before 2>$null | ForEach-Object {
        $word, $description = $_ -split "`t"
        [System.Management.Automation.CompletionResult]::new($word, $word, 'ParameterValue', "$description ")
    }
}
